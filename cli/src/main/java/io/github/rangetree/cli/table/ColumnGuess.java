package io.github.rangetree.cli.table;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Narrows down, cell by cell, how one column is spelled. */
final class ColumnGuess {
  private static final Pattern NO_VALUE =
      Pattern.compile("(?i)\\*+|-{1,2}|#?n/a|na|nan|null|none|\\\\N");

  /**
   * A cell and its place.
   *
   * @param cell the text
   * @param line its line
   */
  record Example(String cell, long line) {}

  private final boolean required;
  private final @Nullable List<String> missing;
  private final Set<Spelling> possible;

  /** The spellings in which some cell is not a long. */
  private final Set<Spelling> decimal = EnumSet.noneOf(Spelling.class);

  private long values;
  private long markers;

  /** After a misfit in a required column: the cells that are numbers or dates, less the others. */
  private long numbersAhead;

  private @Nullable Example inexact;

  /** The first cell that two spellings read differently. */
  @Nullable Example ambiguous;

  /** The cell that left no spelling possible. */
  @Nullable Example misfit;

  ColumnGuess(boolean required, Set<Spelling> allowed, @Nullable List<String> missing) {
    this.required = required;
    this.missing = missing;
    this.possible = EnumSet.noneOf(Spelling.class);
    possible.addAll(allowed);
  }

  /** In a column of text, only the user's own markers mean no value: NA is also Namibia. */
  boolean isMissing(String cell, boolean text) {
    if (cell.isEmpty() || missing != null) {
      return cell.isEmpty() || Objects.requireNonNull(missing).contains(cell);
    }
    return !text
        && cell.length() < 12
        && !Character.isDigit(cell.charAt(cell.length() - 1))
        && NO_VALUE.matcher(cell).matches();
  }

  void see(String cell, long line) {
    if (required && misfit != null && !isMissing(cell, false)) {
      numbersAhead +=
          Stream.of(Spelling.values()).anyMatch(spelling -> spelling.read(cell) != null) ? 1 : -1;
    }
    if (possible.isEmpty() || isMissing(cell, false)) {
      markers += cell.isEmpty() ? 0 : 1;
      return;
    }
    // Digits with a leading zero are a code, such as a postcode.
    boolean code =
        !required && cell.length() > 1 && cell.charAt(0) == '0' && Spelling.isDigits(cell, 0);
    String previous = null;
    for (Iterator<Spelling> spellings = possible.iterator(); spellings.hasNext(); ) {
      Spelling spelling = spellings.next();
      String read = code ? null : spelling.read(cell);
      if (read == null || (spelling.isNumber() && !fits(spelling, read, new Example(cell, line)))) {
        spellings.remove();
        continue;
      }
      if (ambiguous == null && previous != null && !previous.equals(read)) {
        ambiguous = new Example(cell, line);
      }
      previous = read;
    }
    if (possible.isEmpty()) {
      misfit = new Example(cell, line);
    } else {
      values++;
    }
  }

  /** Whether a long or a double holds the number, with every digit if it is whole. */
  private boolean fits(Spelling spelling, String number, Example place) {
    if (!Spelling.isDigits(number, number.startsWith("-") ? 1 : 0)) {
      decimal.add(spelling);
      return inexact == null && Double.isFinite(Double.parseDouble(number));
    }
    if (number.length() < 16) {
      return true;
    }
    BigInteger whole = new BigInteger(number);
    if (whole.bitLength() > 63) {
      return false;
    }
    if (inexact == null && !new BigDecimal(whole.doubleValue()).toBigInteger().equals(whole)) {
      inexact = place;
    }
    return inexact == null || !decimal.contains(spelling);
  }

  /** The cells that were read as numbers or dates, up to any misfit. */
  long values() {
    return values;
  }

  /**
   * Whether a required column has a misfit, and yet looks like one of numbers rather than keywords.
   */
  boolean isSpoilt(boolean readWhole) {
    return misfit != null && (values > 0 || (readWhole && numbersAhead > 0));
  }

  /** The cells, other than empty ones, that were taken as missing. */
  long markers() {
    return markers;
  }

  /** The spellings that fit every cell, the usual one first. */
  List<Spelling> possible() {
    return values == 0 && !required ? List.of() : List.copyOf(possible);
  }

  ColumnType type(Spelling spelling) {
    return !spelling.isNumber()
        ? ColumnType.DATE
        : decimal.contains(spelling) ? ColumnType.DECIMAL : ColumnType.INTEGER;
  }
}
