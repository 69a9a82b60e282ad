package io.github.rangetree.cli.table;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** A comma-separated UTF-8 file with a header, plain or gzipped. Each read streams it anew. */
public final class CsvFile {
  private static final CSVFormat FORMAT = CSVFormat.DEFAULT.builder().setTrim(true).get();

  /** Receives a row's cells, and the line on which the row ends. */
  public interface RowSink {
    /** Takes one row. */
    void accept(List<String> cells, long line) throws IOException;
  }

  private final Path path;
  private final List<String> names;

  /** Reads the header. */
  public CsvFile(Path path) throws IOException {
    this.path = path;
    if (!Files.isRegularFile(path)) {
      throw new UserError("%s is not a file", path);
    }
    try (CSVParser parser = open()) {
      List<String> header = next(parser, parser.iterator());
      if (header == null) {
        throw new UserError("%s is empty; it needs a header line with the column names", path);
      }
      names = List.copyOf(header);
    }
    for (int i = 0; i < names.size(); i++) {
      if (names.get(i).isEmpty() || names.indexOf(names.get(i)) < i) {
        throw new UserError(
            "%s: column %d of the header is empty or repeats a name; give it its own", path, i + 1);
      }
    }
  }

  /** The names in the header. */
  public List<String> names() {
    return names;
  }

  private CSVParser open() throws IOException {
    InputStream file = new BufferedInputStream(Files.newInputStream(path), 1 << 16);
    try {
      file.mark(2);
      boolean zipped = file.read() == 0x1f && file.read() == 0x8b;
      file.reset();
      InputStream bytes = zipped ? new GZIPInputStream(file, 1 << 16) : file;
      // Unlike a charset, a decoder reports bad bytes instead of replacing them.
      Reader text =
          new BufferedReader(new InputStreamReader(bytes, StandardCharsets.UTF_8.newDecoder()));
      text.mark(1);
      if (text.read() != 0xFEFF) {
        text.reset();
      }
      return FORMAT.parse(text);
    } catch (IOException failure) {
      file.close();
      throw unreadable(failure, 1);
    }
  }

  private @Nullable List<String> next(CSVParser parser, Iterator<CSVRecord> records) {
    try {
      return records.hasNext() ? Arrays.asList(records.next().values()) : null;
    } catch (UncheckedIOException failure) {
      throw unreadable(Objects.requireNonNull(failure.getCause()), parser.getCurrentLineNumber());
    }
  }

  private UserError unreadable(IOException failure, long line) {
    return failure instanceof CharacterCodingException
        ? new UserError("%s is not UTF-8 text; save it as UTF-8", path)
        : new UserError("%s cannot be read near line %d: %s", path, line, failure.getMessage());
  }

  /** Streams the rows below the header. */
  public void forEachRow(RowSink sink) throws IOException {
    try (CSVParser parser = open()) {
      Iterator<CSVRecord> records = parser.iterator();
      next(parser, records);
      for (List<String> row = next(parser, records); row != null; row = next(parser, records)) {
        if (row.stream().allMatch(String::isEmpty)) {
          continue;
        }
        if (row.size() != names.size()) {
          throw new UserError(
              "%s, line %d: %d cells under %d column names; mend the header or the row",
              path, parser.getCurrentLineNumber(), row.size(), names.size());
        }
        sink.accept(row, parser.getCurrentLineNumber());
      }
    }
  }

  /**
   * Reads the whole file for the type of each column, so that a late decimal changes no earlier
   * row.
   *
   * @param numeric the columns that must hold numbers or dates
   */
  public List<Column> inferColumns(List<String> numeric) throws IOException {
    boolean[] required = new boolean[names.size()];
    numeric.forEach(name -> required[Column.find(names, name)] = true);
    @Nullable ColumnType[] types = new ColumnType[names.size()];
    forEachRow(
        (cells, line) -> {
          for (int i = 0; i < types.length; i++) {
            ColumnType before = types[i];
            String cell = cells.get(i);
            if (cell.isEmpty() || before == ColumnType.TEXT) {
              continue;
            }
            ColumnType type = !required[i] && isCode(cell) ? ColumnType.TEXT : ColumnType.of(cell);
            types[i] = before == null ? type : before.widen(type);
            if (required[i] && types[i] == ColumnType.TEXT) {
              throw new UserError(
                  "%s, line %d: field \"%s\" needs all numbers or all ISO dates, but has \"%s\";"
                      + " mend or empty the cell, or leave the field out of --fields",
                  path, line, names.get(i), cell);
            }
          }
        });
    List<Column> columns = new ArrayList<>();
    for (int i = 0; i < types.length; i++) {
      ColumnType empty = required[i] ? ColumnType.INTEGER : ColumnType.TEXT;
      columns.add(new Column(names.get(i), Objects.requireNonNullElse(types[i], empty)));
    }
    return columns;
  }

  /** Digits with a leading zero, such as a postcode. */
  private static boolean isCode(String cell) {
    return cell.length() > 1 && cell.charAt(0) == '0' && Character.isDigit(cell.charAt(1));
  }
}
