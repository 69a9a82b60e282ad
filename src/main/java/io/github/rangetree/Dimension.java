package io.github.rangetree;

import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A numeric doc-values field, and how its numbers are encoded there. */
public final class Dimension {
  /** How a field's doc values hold its numbers. */
  public enum Encoding {
    /** As {@code LongField} and {@code NumericDocValuesField} store them. */
    LONG,
    /** As {@code IntField} stores them. */
    INT,
    /** Sortable bits, as {@code DoubleField} stores them. */
    DOUBLE,
    /** Sortable bits, as {@code FloatField} stores them. */
    FLOAT,
    /** IEEE bits, as {@code DoubleDocValuesField} stores them. */
    RAW_DOUBLE,
    /** IEEE bits, as {@code FloatDocValuesField} stores them. */
    RAW_FLOAT,
    /** Longs read as unsigned. Their points, if any, are 16 bytes wide. */
    UNSIGNED_LONG
  }

  private final String field;
  private final Encoding encoding;

  private Dimension(String field, Encoding encoding) {
    this.field = Objects.requireNonNull(field, "field");
    this.encoding = Objects.requireNonNull(encoding, "encoding");
  }

  /** A field with an encoding that is known only at run time. */
  public static Dimension of(String field, Encoding encoding) {
    return new Dimension(field, encoding);
  }

  /** A field of longs, as {@code LongField} and {@code NumericDocValuesField} store them. */
  public static Dimension ofLong(String field) {
    return of(field, Encoding.LONG);
  }

  /** A field of ints, as {@code IntField} stores them. */
  public static Dimension ofInt(String field) {
    return of(field, Encoding.INT);
  }

  /** A field of doubles, as {@code DoubleField} stores them. */
  public static Dimension ofDouble(String field) {
    return of(field, Encoding.DOUBLE);
  }

  /** A field of floats, as {@code FloatField} stores them. */
  public static Dimension ofFloat(String field) {
    return of(field, Encoding.FLOAT);
  }

  /** A field of doubles, as {@code DoubleDocValuesField} stores them. */
  public static Dimension ofRawDouble(String field) {
    return of(field, Encoding.RAW_DOUBLE);
  }

  /** A field of floats, as {@code FloatDocValuesField} stores them. */
  public static Dimension ofRawFloat(String field) {
    return of(field, Encoding.RAW_FLOAT);
  }

  /** The field's name. */
  public String field() {
    return field;
  }

  /** How the field's doc values hold its numbers. */
  public Encoding encoding() {
    return encoding;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Dimension that && field.equals(that.field) && encoding == that.encoding;
  }

  @Override
  public int hashCode() {
    return 31 * field.hashCode() + encoding.name().hashCode();
  }

  @Override
  public String toString() {
    return field + ":" + encoding.name().toLowerCase(Locale.ROOT);
  }
}
