package io.github.rangetree.cli.table;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.text.IsoDates;
import java.math.BigInteger;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.lucene.util.NumericUtils;

/** What a column holds. An empty cell is a missing value in every type. */
public enum ColumnType {
  INTEGER,
  DECIMAL,
  DATE,
  TEXT;

  private static final Pattern WHOLE = Pattern.compile("[+-]?\\d++");
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][+-]?\\d++)?");

  /** The narrowest type of a cell that is not empty. */
  static ColumnType of(String cell) {
    if (WHOLE.matcher(cell).matches()) {
      // As a double, a longer one would lose digits.
      return cell.length() < 19 || (cell.length() < 40 && new BigInteger(cell).bitLength() < 64)
          ? INTEGER
          : TEXT;
    }
    if (NUMBER.matcher(cell).matches()) {
      return Double.isFinite(Double.parseDouble(cell)) ? DECIMAL : TEXT;
    }
    return Character.isDigit(cell.charAt(0)) && IsoDates.parse(cell).isPresent() ? DATE : TEXT;
  }

  /** The narrowest type that holds the cells of both. */
  ColumnType widen(ColumnType other) {
    if (this == other) {
      return this;
    }
    return compareTo(DECIMAL) <= 0 && other.compareTo(DECIMAL) <= 0 ? DECIMAL : TEXT;
  }

  /** A cell as the long that Lucene's doc values hold for it. */
  public long key(String cell) {
    return switch (this) {
      case INTEGER -> Long.parseLong(cell);
      // Adding zero turns -0.0 into 0.0, which Lucene would keep apart.
      case DECIMAL -> NumericUtils.doubleToSortableLong(Double.parseDouble(cell) + 0.0);
      case DATE -> IsoDates.parse(cell).orElseThrow();
      case TEXT -> throw new IllegalStateException("text has no key");
    };
  }

  /** The dimension for a column of this type, which is not text. */
  public Dimension dimension(String name) {
    return this == DECIMAL ? Dimension.ofDouble(name) : Dimension.ofLong(name);
  }

  /** The type's name in messages. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
