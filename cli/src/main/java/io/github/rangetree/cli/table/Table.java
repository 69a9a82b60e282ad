package io.github.rangetree.cli.table;

import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A file as people save it, read as typed columns. It is read whole before any type is settled, so
 * that a late decimal changes no earlier row, and it is never held in memory.
 */
public final class Table implements Closeable {
  private final Source source;
  private final List<String> notes = new ArrayList<>();
  private final List<Column> columns = new ArrayList<>();
  private final List<ColumnGuess> guesses = new ArrayList<>();

  /** Null for a column of text. */
  private final List<@Nullable Spelling> spellings = new ArrayList<>();

  private final Rows rows;

  /**
   * Opens a file, or standard input for "-", whose {@code numeric} columns must hold numbers or
   * dates, unless they are plainly keywords.
   */
  public Table(Path file, TableOptions options, List<String> numeric) throws IOException {
    source = new Source(file);
    try {
      String encoding = source.chooseEncoding(options.encoding);
      boolean json =
          options.kind == null
              ? JsonRows.looksLikeJson(source)
              : options.kind == TableOptions.Kind.JSONL;
      rows = json ? new JsonRows(source, options) : new DelimitedRows(source, options, numeric);
      notes.add("Read " + source.name + ": " + encoding + ", " + rows.layout());
      infer(options, numeric);
    } catch (IOException | RuntimeException failure) {
      source.close();
      throw failure;
    }
  }

  private static Set<Spelling> allowed(TableOptions options) {
    Set<Spelling> allowed = EnumSet.allOf(Spelling.class);
    if (options.decimal != null) {
      allowed.remove(
          options.decimal == TableOptions.Decimal.POINT ? Spelling.COMMA : Spelling.POINT);
    }
    if (options.dateOrder != null) {
      allowed.remove(
          options.dateOrder == TableOptions.DateOrder.DMY
              ? Spelling.MONTH_FIRST
              : Spelling.DAY_FIRST);
    }
    return allowed;
  }

  private void infer(TableOptions options, List<String> numeric) throws IOException {
    List<String> names = rows.names();
    List<Integer> required = numeric.stream().map(name -> Column.find(names, name)).toList();
    List<Integer> text = options.text.stream().map(name -> Column.find(names, name)).toList();

    for (int i = 0; i < names.size(); i++) {
      guesses.add(
          new ColumnGuess(
              required.contains(i),
              text.contains(i) ? Set.of() : allowed(options),
              options.missing));
    }
    rows.forEach(
        "Reading",
        (cells, line) -> {
          for (int i = 0; i < cells.size(); i++) {
            guesses.get(i).see(cells.get(i), line);
          }
          refuseMisfits(required, false);
        });
    refuseMisfits(required, true);
    StringJoiner summary = new StringJoiner(", ", "Columns: ", "");
    for (int i = 0; i < names.size(); i++) {
      Spelling spelling = settle(i, required.contains(i));
      spellings.add(spelling);
      columns.add(
          new Column(
              names.get(i), spelling == null ? ColumnType.TEXT : guesses.get(i).type(spelling)));
      summary.add(describe(i));
    }
    notes.add(1, summary.toString());
  }

  private void refuseMisfits(List<Integer> required, boolean readWhole) {
    for (int i : required) {
      if (guesses.get(i).isSpoilt(readWhole)) {
        throw new UserError(
            "%s, %s; mend it, name it in --missing, set --decimal or --date-order, end before it with --last-line, or name a column of keywords in --text",
            source.name, misfit(i));
      }
    }
  }

  private String misfit(int column) {
    ColumnGuess.Example cell = Objects.requireNonNull(guesses.get(column).misfit);
    return String.format(
        Locale.ROOT,
        "line %d: \"%.60s\" in column \"%s\" is no number or date%s",
        cell.line(),
        cell.cell(),
        rows.names().get(column),
        guesses.get(column).values() > 0 ? " that fits those above it" : "");
  }

  private @Nullable Spelling settle(int column, boolean required) {
    ColumnGuess guess = guesses.get(column);
    List<Spelling> possible = guess.possible();
    if (possible.isEmpty()) {
      if (guess.misfit != null && guess.values() > 0) {
        notes.add("Kept as text, because of " + misfit(column));
      }
      return null;
    }
    Spelling usual = possible.get(0);
    ColumnGuess.Example cell = guess.ambiguous;
    if (possible.size() == 1 || cell == null) {
      return usual;
    }
    // The file's other columns may show its spelling. JSON's own numbers say nothing about its
    // strings.
    List<Spelling> shown =
        guesses.stream()
            .map(ColumnGuess::possible)
            .filter(other -> other.size() == 1 && possible.contains(other.get(0)))
            .map(other -> other.get(0))
            .distinct()
            .toList();
    if (shown.size() == 1 && (rows instanceof DelimitedRows || !usual.isNumber())) {
      return shown.get(0);
    }
    // 1.234 is a decimal except among semicolons, and 03.04.2020 is in April wherever it is
    // written.
    boolean european =
        usual.isNumber()
            && rows instanceof DelimitedRows csv
            && (csv.hasSemicolons() || !shown.isEmpty());
    if (cell.cell().matches(usual.isNumber() ? "[^,]*" : "\\d+\\..*") && !european) {
      return usual;
    }
    String doubt =
        String.format(
            Locale.ROOT,
            "line %d: \"%s\" in column \"%s\" may be %s or %s; pass %s or %s",
            cell.line(),
            cell.cell(),
            rows.names().get(column),
            usual.read(cell.cell()),
            usual.rival().read(cell.cell()),
            usual.flag,
            usual.rival().flag);
    if (required) {
      throw new UserError("%s, %s", source.name, doubt);
    }
    notes.add("Kept as text, because of " + doubt);
    return null;
  }

  private String describe(int column) {
    Spelling spelling = spellings.get(column);
    ColumnGuess guess = guesses.get(column);
    StringJoiner traits =
        new StringJoiner(", ", columns.get(column).name() + " (", ")")
            .add(columns.get(column).type().label());
    if (spelling != null
        && (spelling == Spelling.COMMA
            || spelling == Spelling.MONTH_FIRST
            || guess.ambiguous != null)) {
      traits.add(spelling.flag.substring(2));
    }
    if (spelling != null && guess.markers() > 0) {
      traits.add(guess.markers() + " marked missing");
    }
    return traits.toString();
  }

  /** The trimmed lines of a text file in any of the encodings that a table may have. */
  public static List<String> lines(Path file) throws IOException {
    try (Source source = new Source(file)) {
      source.chooseEncoding(null);
      try (BufferedReader text = new BufferedReader(source.open("Reading"))) {
        return text.lines().map(Column::trim).toList();
      } catch (UncheckedIOException failure) {
        throw source.unreadable(Objects.requireNonNull(failure.getCause()), 1);
      }
    }
  }

  /** What was inferred, a line each. */
  public List<String> notes() {
    return notes;
  }

  /** The columns with their types. */
  public List<Column> columns() {
    return columns;
  }

  /**
   * Streams the rows with numbers as Java writes them, dates in ISO 8601, and missing values empty.
   */
  public void forEachRow(String work, Rows.Sink sink) throws IOException {
    rows.forEach(
        work,
        (cells, line) -> {
          for (int i = 0; i < cells.size(); i++) {
            Spelling spelling = spellings.get(i);
            String cell = cells.get(i);
            String read =
                guesses.get(i).isMissing(cell, spelling == null)
                    ? ""
                    : spelling == null ? cell : spelling.read(cell);
            if (read == null) {
              throw new UserError("%s changed while it was read", source.name);
            }
            cells.set(i, read);
          }
          sink.accept(cells, line);
        });
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
