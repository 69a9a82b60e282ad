package io.github.rangetree.cli.table;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Writes one random table in many dialects, and reads the same values back. */
class DialectTest {
  private static final List<String> NAMES = List.of("Größe (m/s)", "count", "when", "note");
  private static final List<String> DATES =
      List.of(
          "yyyy-MM-dd'T'HH:mm:ss'Z'",
          "yyyy-MM-dd HH:mm:ss.SSS",
          "yyyy/M/d H:mm",
          "dd.MM.yyyy HH:mm",
          "d/M/yyyy H:mm:ss",
          "M/d/yyyy h:mm a",
          "MMM d, yyyy h:mm a",
          "EEE, dd MMM yyyy HH:mm:ss 'GMT'",
          "dd-MMM-yyyy HH:mm");

  @TempDir Path folder;
  private final Random random =
      new Random(Long.parseUnsignedLong(System.getProperty("tests.seed", "5EED"), 16));

  @SafeVarargs
  private <T> T any(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /**
   * The first row shows which mark is decimal and which number is the day, as most real tables do
   * somewhere.
   */
  private List<Object[]> table() {
    List<Object[]> rows = new ArrayList<>();
    rows.add(new Object[] {-0.25, 1_234_567L, LocalDateTime.of(2020, 3, 24, 13, 5), "é"});
    for (int i = 0; i < 30; i++) {
      Object[] row = {
        random.nextInt(4_000_000) / 8.0 - 9000,
        (long) random.nextInt(99_999) - 500,
        LocalDateTime.of(1960, 1, 1, 0, 0).plusMinutes(random.nextInt(50_000_000)),
        any("NA", "a, b", "c;d", "tab\there", "say \"x\"", "two\nlines")
      };
      if (random.nextBoolean()) {
        row[random.nextInt(3)] = null;
      }
      rows.add(row);
    }
    Collections.shuffle(rows, random);
    return rows;
  }

  private String csv(List<Object[]> rows) throws IOException {
    DecimalFormatSymbols symbols = DecimalFormatSymbols.getInstance(any(Locale.US, Locale.GERMANY));
    symbols.setGroupingSeparator(
        any(symbols.getGroupingSeparator(), symbols.getGroupingSeparator(), ' ', '\''));
    DecimalFormat numbers = new DecimalFormat(any("0.###", "#,##0.###", "#.###"), symbols);
    DecimalFormat decimals = any(numbers, numbers, new DecimalFormat("0.##########E0", symbols));
    DateTimeFormatter dates =
        DateTimeFormatter.ofPattern(DATES.get(random.nextInt(DATES.size())), Locale.US);
    String missing = any("", "NA", "null", "***");
    StringBuilder text = new StringBuilder();
    CSVPrinter out =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(any(',', ';', '\t'))
            .setRecordSeparator(any("\n", "\r\n", "\r"))
            .setQuoteMode(
                any(org.apache.commons.csv.QuoteMode.ALL, org.apache.commons.csv.QuoteMode.MINIMAL))
            .get()
            .print(text);
    for (int titles = random.nextInt(3); titles > 0; titles--) {
      out.printRecord(
          any(List.of("A table, of 2020"), List.of("As of", "14.10.2021", "", ""), List.of("")));
    }
    out.printRecord(NAMES);
    for (Object[] row : rows) {
      out.printRecord(
          row[0] == null ? missing : decimals.format(row[0]),
          row[1] == null ? missing : numbers.format(row[1]),
          row[2] == null ? missing : dates.format((LocalDateTime) row[2]),
          row[3]);
      if (random.nextInt(20) == 0) {
        out.printRecord(any(List.of(""), List.of("", "", "", "")));
      }
    }
    return text.toString();
  }

  private static String jsonLines(List<Object[]> rows) throws IOException {
    StringWriter text = new StringWriter();
    for (Object[] row : rows) {
      try (com.fasterxml.jackson.core.JsonGenerator out =
          new com.fasterxml.jackson.core.JsonFactory().createGenerator(text)) {
        out.writeStartObject();
        for (int i = 0; i < row.length; i++) {
          out.writeObjectField(
              NAMES.get(i), row[i] instanceof LocalDateTime ? row[i].toString() : row[i]);
        }
      }
      text.write('\n');
    }
    return text.toString();
  }

  private Path save(String text) throws IOException {
    String charset = any("UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252");
    boolean mark = charset.startsWith("UTF") && random.nextBoolean();
    Path file = folder.resolve("table");
    try (OutputStream raw = Files.newOutputStream(file);
        OutputStream out = random.nextInt(4) == 0 ? new GZIPOutputStream(raw) : raw) {
      out.write(((mark ? "\uFEFF" : "") + text).getBytes(Charset.forName(charset)));
    }
    return file;
  }

  @Test
  void everyDialectGivesTheSameValues() throws IOException {
    for (int round = 0; round < 400; round++) {
      List<Object[]> rows = table();
      String text = round % 8 == 0 ? jsonLines(rows) : csv(rows);
      try (Table table =
          new Table(save(text), new TableOptions(), List.of("GROßE (m/s)", "Count", "when"))) {
        assertEquals(NAMES, table.columns().stream().map(Column::name).toList(), text);
        assertEquals(
            List.of(ColumnType.DECIMAL, ColumnType.INTEGER, ColumnType.DATE, ColumnType.TEXT),
            table.columns().stream().map(Column::type).toList(),
            text);
        List<List<Object>> read = new ArrayList<>();
        table.forEachRow(
            "",
            (cells, line) ->
                read.add(
                    Arrays.asList(
                        cells.get(0).isEmpty() ? null : Double.valueOf(cells.get(0)),
                        cells.get(1).isEmpty() ? null : Long.valueOf(cells.get(1)),
                        cells.get(2).isEmpty()
                            ? null
                            : LocalDateTime.ofEpochSecond(
                                ColumnType.DATE.key(cells.get(2)) / 1000, 0, ZoneOffset.UTC),
                        cells.get(3))));
        assertEquals(rows.stream().map(Arrays::asList).toList(), read, text);
      }
    }
  }
}
