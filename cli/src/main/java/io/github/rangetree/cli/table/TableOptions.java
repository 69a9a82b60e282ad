package io.github.rangetree.cli.table;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that override what is guessed about a file. */
public final class TableOptions {
  enum Kind {
    CSV,
    JSONL
  }

  enum Decimal {
    POINT,
    COMMA
  }

  enum DateOrder {
    DMY,
    MDY
  }

  @Option(names = "--input", paramLabel = "KIND", description = "csv or jsonl.")
  @Nullable Kind kind;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Such as UTF-16LE or windows-1251.")
  @Nullable Charset encoding;

  @Option(names = "--delimiter", paramLabel = "CHAR", description = "One character, or tab.")
  @Nullable String delimiter;

  @Option(
      names = "--header-line",
      paramLabel = "N",
      description = "The line of the column names; 0 for none.")
  @Nullable Long headerLine;

  @Option(
      names = "--last-line",
      paramLabel = "N",
      description = "Leaves out the lines after this one.")
  long lastLine = Long.MAX_VALUE;

  @Option(
      names = "--names",
      split = ",",
      paramLabel = "NAME",
      description = "Column names, in place of the header's.")
  List<String> names = new ArrayList<>();

  @Option(names = "--pad-rows", description = "Takes the cells that a short row lacks as missing.")
  boolean padRows;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "point (1,234.5) or comma (1.234,5).")
  @Nullable Decimal decimal;

  @Option(
      names = "--date-order",
      paramLabel = "ORDER",
      description = "dmy or mdy, for dates like 03/04/2020.")
  @Nullable DateOrder dateOrder;

  @Option(
      names = "--missing",
      split = ",",
      paramLabel = "TEXT",
      description = "The cells that mean no value, in place of NA, null, *** and the like.")
  @Nullable List<String> missing;

  @Option(
      names = "--text",
      split = ",",
      paramLabel = "FIELD",
      description = "Columns to keep as keywords.")
  List<String> text = new ArrayList<>();
}
