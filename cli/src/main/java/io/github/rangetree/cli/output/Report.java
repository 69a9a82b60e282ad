package io.github.rangetree.cli.output;

import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.jspecify.annotations.Nullable;

/**
 * Prints rows as an aligned table, as CSV or as JSON. A cell is a string, a number, a list of
 * those, or null.
 */
public final class Report {
  public enum Format {
    TABLE,
    CSV,
    JSON
  }

  private final List<String> header;
  private final List<List<@Nullable Object>> rows = new ArrayList<>();

  public Report(List<String> header) {
    this.header = header;
  }

  public void add(@Nullable Object... cells) {
    rows.add(Arrays.asList(cells));
  }

  /** Adds the rows of another report, each after a first cell. */
  public void addAll(Object first, Report other) {
    for (List<@Nullable Object> row : other.rows) {
      List<@Nullable Object> longer = new ArrayList<>(row);
      longer.add(0, first);
      rows.add(longer);
    }
  }

  /** Text without the control characters that a terminal would obey. */
  public static String printable(String text) {
    return text.replaceAll("\\p{Cc}", "\uFFFD");
  }

  public static String text(@Nullable Object cell) {
    if (cell instanceof List<?> values) {
      return values.stream().map(Report::text).collect(Collectors.joining("; "));
    }
    if (cell instanceof Double number && Math.abs(number) >= 1e7 && Math.abs(number) < 1e18) {
      return BigDecimal.valueOf(number).toPlainString();
    }
    return cell == null ? "" : cell.toString();
  }

  public void print(Format format, PrintWriter out) throws IOException {
    switch (format) {
      case TABLE -> printTable(out);
      case CSV -> printCsv(out);
      case JSON -> printJson(out);
    }
  }

  private void printTable(PrintWriter out) {
    List<List<String>> lines = new ArrayList<>();
    lines.add(header.stream().map(Report::printable).toList());
    rows.forEach(row -> lines.add(row.stream().map(cell -> printable(text(cell))).toList()));
    int[] widths = new int[header.size()];
    boolean[] numeric = new boolean[header.size()];
    for (int i = 0; i < widths.length; i++) {
      int column = i;
      widths[i] = lines.stream().mapToInt(line -> line.get(column).length()).max().orElse(0);
      numeric[i] = rows.stream().anyMatch(row -> row.get(column) instanceof Number);
    }
    for (List<String> line : lines) {
      StringJoiner joined = new StringJoiner("  ");
      for (int i = 0; i < widths.length; i++) {
        String padding = " ".repeat(widths[i] - line.get(i).length());
        joined.add(numeric[i] ? padding + line.get(i) : line.get(i) + padding);
      }
      out.println(joined.toString().stripTrailing());
    }
  }

  private void printCsv(PrintWriter out) throws IOException {
    CSVPrinter csv = CSVFormat.DEFAULT.builder().setRecordSeparator("\n").get().print(out);
    csv.printRecord(header.stream().map(Report::notAFormula));
    for (List<@Nullable Object> row : rows) {
      csv.printRecord(
          row.stream().map(cell -> cell instanceof Number ? text(cell) : notAFormula(text(cell))));
    }
  }

  /** A spreadsheet would run text that starts like a formula, and a terminal obey escapes. */
  private static String notAFormula(String text) {
    String safe = text.replaceAll("[\\p{Cc}&&[^\\t\\r\\n]]", "\uFFFD");
    return !text.isEmpty() && "=+-@\t\r".indexOf(text.charAt(0)) >= 0 ? "'" + safe : safe;
  }

  private void printJson(PrintWriter out) {
    StringJoiner all = new StringJoiner(",\n  ", "[\n  ", "\n]").setEmptyValue("[]");
    for (List<@Nullable Object> row : rows) {
      StringJoiner object = new StringJoiner(", ", "{", "}");
      for (int i = 0; i < row.size(); i++) {
        object.add(json(header.get(i)) + ": " + json(row.get(i)));
      }
      all.add(object.toString());
    }
    out.println(all);
  }

  /** A cell as JSON writes it. */
  public static String json(@Nullable Object cell) {
    if (cell instanceof List<?> values) {
      return values.stream().map(Report::json).collect(Collectors.joining(", ", "[", "]"));
    }
    if (cell == null) {
      return "null";
    }
    if (cell instanceof Number number && Double.isFinite(number.doubleValue())) {
      return text(cell);
    }
    StringBuilder quoted = new StringBuilder("\"");
    for (int i = 0; i < text(cell).length(); i++) {
      char c = text(cell).charAt(i);
      if (Character.isISOControl(c)) {
        quoted.append(String.format(Locale.ROOT, "\\u%04x", (int) c));
      } else {
        quoted.append(c == '"' || c == '\\' ? "\\" : "").append(c);
      }
    }
    return quoted.append('"').toString();
  }
}
