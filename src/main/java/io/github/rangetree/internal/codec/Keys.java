package io.github.rangetree.internal.codec;

import io.github.rangetree.Dimension;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.util.NumericUtils;

/** Maps every number to a key: a long that sorts as the number does in Lucene's points. */
public final class Keys {
  private Keys() {}

  /** The key of a doc value. As in points, all NaNs get one key. */
  public static long ofDocValue(Dimension.Encoding encoding, long value) {
    if (encoding == Dimension.Encoding.RAW_DOUBLE) {
      return NumericUtils.doubleToSortableLong(Double.longBitsToDouble(value));
    }
    if (encoding == Dimension.Encoding.RAW_FLOAT) {
      return NumericUtils.floatToSortableInt(Float.intBitsToFloat((int) value));
    }
    return value;
  }

  /** The key of a number, rounded to a float or double encoding. */
  public static long ofFloating(Dimension.Encoding encoding, Number number) {
    return pointBytes(encoding) == Double.BYTES
        ? NumericUtils.doubleToSortableLong(number.doubleValue())
        : NumericUtils.floatToSortableInt(number.floatValue());
  }

  /** The key of a one-dimensional point of up to eight bytes. */
  public static long ofPoint(byte[] point) {
    long key = (byte) (point[0] ^ 0x80);
    for (int i = 1; i < point.length; i++) {
      key = key << 8 | (point[i] & 0xFF);
    }
    return key;
  }

  /** The number that a key stands for: a Long, Double or Float. */
  public static Number toNumber(Dimension.Encoding encoding, long key) {
    return switch (encoding) {
      case LONG, INT -> (Number) key;
      case DOUBLE, RAW_DOUBLE -> (Number) NumericUtils.sortableLongToDouble(key);
      case FLOAT, RAW_FLOAT -> (Number) NumericUtils.sortableIntToFloat((int) key);
    };
  }

  /** Whether the numbers are floats or doubles. */
  public static boolean isFloating(Dimension.Encoding encoding) {
    return encoding != Dimension.Encoding.LONG && encoding != Dimension.Encoding.INT;
  }

  /** Whether doc values differ from their keys. */
  public static boolean isRaw(Dimension.Encoding encoding) {
    return encoding == Dimension.Encoding.RAW_DOUBLE || encoding == Dimension.Encoding.RAW_FLOAT;
  }

  /** The bytes of a point of this type. */
  public static int pointBytes(Dimension.Encoding encoding) {
    return switch (encoding) {
      case LONG, DOUBLE, RAW_DOUBLE -> Long.BYTES;
      case INT, FLOAT, RAW_FLOAT -> Integer.BYTES;
    };
  }

  /** Whether a field has doc values that hold numbers. */
  public static boolean hasNumericDocValues(FieldInfo field) {
    return field.getDocValuesType() == DocValuesType.NUMERIC
        || field.getDocValuesType() == DocValuesType.SORTED_NUMERIC;
  }

  /** A float's key as that of the same number as a double; any other key as it is. */
  public static long widen(Dimension.Encoding encoding, long key) {
    return encoding == Dimension.Encoding.FLOAT || encoding == Dimension.Encoding.RAW_FLOAT
        ? NumericUtils.doubleToSortableLong(NumericUtils.sortableIntToFloat((int) key))
        : key;
  }
}
