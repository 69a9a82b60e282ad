package io.github.rangetree.internal.value;

import io.github.rangetree.Dimension;
import java.math.BigInteger;
import org.apache.lucene.geo.GeoEncodingUtils;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.SortedNumericSortField;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.NumericUtils;
import org.jspecify.annotations.Nullable;

/** Maps every number to a key: a long that sorts as the number does in Lucene's points. */
public final class Keys {
  /** How far the key of an unsigned long lies below its value. */
  public static final BigInteger UNSIGNED_OFFSET = BigInteger.ONE.shiftLeft(63);

  private Keys() {}

  /** The key of a doc value. As in points, all NaNs get one key. */
  public static long ofDocValue(Dimension.Encoding encoding, long value) {
    if (encoding == Dimension.Encoding.RAW_DOUBLE) {
      return NumericUtils.doubleToSortableLong(Double.longBitsToDouble(value));
    }
    if (encoding == Dimension.Encoding.RAW_FLOAT) {
      return NumericUtils.floatToSortableInt(Float.intBitsToFloat((int) value));
    }
    return encoding == Dimension.Encoding.UNSIGNED_LONG ? value ^ Long.MIN_VALUE : value;
  }

  /** The key of a term by which OpenSearch and Elasticsearch index a boolean, or else -1. */
  public static int ofBoolean(BytesRef term) {
    return term.length == 1 ? "FT".indexOf(term.bytes[term.offset]) : -1;
  }

  /** The key of a number, rounded to a float or double encoding. */
  public static long ofFloating(Dimension.Encoding encoding, Number number) {
    return pointBytes(encoding) == Double.BYTES
        ? NumericUtils.doubleToSortableLong(number.doubleValue())
        : NumericUtils.floatToSortableInt(number.floatValue());
  }

  /**
   * Whether a one-dimensional point has a key: it has up to eight bytes, or is an unsigned long.
   */
  public static boolean hasKey(Dimension.Encoding encoding, byte[] point) {
    return encoding != Dimension.Encoding.UNSIGNED_LONG
        ? point.length <= Long.BYTES
        : point.length == 2 * Long.BYTES && NumericUtils.sortableBytesToLong(point, 0) == 0;
  }

  /** The key of such a point. */
  public static long ofPoint(byte[] point) {
    if (point.length >= Long.BYTES) {
      return NumericUtils.sortableBytesToLong(point, point.length - Long.BYTES);
    }
    long key = (byte) (point[0] ^ 0x80);
    for (int i = 1; i < point.length; i++) {
      key = key << 8 | (point[i] & 0xFF);
    }
    return key;
  }

  /** The number that a key stands for: a Long, Double, Float or, if unsigned, BigInteger. */
  public static Number toNumber(Dimension.Encoding encoding, long key) {
    return switch (encoding) {
      case LONG, INT -> (Number) key;
      case UNSIGNED_LONG -> BigInteger.valueOf(key).add(UNSIGNED_OFFSET);
      case DOUBLE, RAW_DOUBLE -> (Number) NumericUtils.sortableLongToDouble(key);
      case FLOAT, RAW_FLOAT -> (Number) NumericUtils.sortableIntToFloat((int) key);
    };
  }

  /** The same for a dimension, which may be a half of a place. */
  public static Number toNumber(Dimension dimension, long key) {
    return isPlace(dimension)
        ? (Number) (key * degrees(dimension))
        : toNumber(dimension.encoding(), key);
  }

  /** Whether a dimension is a latitude or longitude. */
  public static boolean isPlace(Dimension dimension) {
    return dimension.kind() == Dimension.Kind.LATITUDE
        || dimension.kind() == Dimension.Kind.LONGITUDE;
  }

  /** Whether a dimension's keys are a segment's ordinals. */
  public static boolean isKeyword(Dimension dimension) {
    return dimension.kind() == Dimension.Kind.KEYWORD;
  }

  /** The degrees between two keys of a latitude or longitude. */
  public static double degrees(Dimension half) {
    return half.kind() == Dimension.Kind.LATITUDE
        ? GeoEncodingUtils.decodeLatitude(1)
        : GeoEncodingUtils.decodeLongitude(1);
  }

  /** Whether two dimensions read one field in the same way. */
  public static boolean readAlike(Dimension first, Dimension second) {
    return first.equals(second)
        || (isPlace(first) && isPlace(second) && first.field().equals(second.field()));
  }

  /** Whether the numbers are floats or doubles. */
  public static boolean isFloating(Dimension.Encoding encoding) {
    return encoding != Dimension.Encoding.LONG
        && encoding != Dimension.Encoding.INT
        && encoding != Dimension.Encoding.UNSIGNED_LONG;
  }

  /** Whether doc values are their own keys. */
  public static boolean isOwnKey(Dimension.Encoding encoding) {
    return !isRaw(encoding) && encoding != Dimension.Encoding.UNSIGNED_LONG;
  }

  /** Whether doc values are IEEE bits. */
  public static boolean isRaw(Dimension.Encoding encoding) {
    return encoding == Dimension.Encoding.RAW_DOUBLE || encoding == Dimension.Encoding.RAW_FLOAT;
  }

  /** The bytes of a point of this type. */
  public static int pointBytes(Dimension.Encoding encoding) {
    return switch (encoding) {
      case LONG, DOUBLE, RAW_DOUBLE -> Long.BYTES;
      case INT, FLOAT, RAW_FLOAT -> Integer.BYTES;
      case UNSIGNED_LONG -> 2 * Long.BYTES;
    };
  }

  /** A float's key as that of the same number as a double; any other key as it is. */
  public static long widen(Dimension.Encoding encoding, long key) {
    return encoding == Dimension.Encoding.FLOAT || encoding == Dimension.Encoding.RAW_FLOAT
        ? NumericUtils.doubleToSortableLong(NumericUtils.sortableIntToFloat((int) key))
        : key;
  }

  /**
   * Whether Lucene sorts all keys from {@code min} to {@code max} in the keys' order. It cuts an
   * int field's values to 32 bits, and a flush and a merge put some NaNs at opposite ends.
   */
  public static boolean sortsAsKeys(Dimension.Encoding encoding, long min, long max) {
    if (isFloating(encoding)) {
      return min >= ofFloating(encoding, Double.NEGATIVE_INFINITY)
          && max <= ofFloating(encoding, Double.POSITIVE_INFINITY);
    }
    return encoding != Dimension.Encoding.INT || (min == (int) min && max == (int) max);
  }

  /** The dimension whose keys are in the sort's order, or null if there is none. */
  public static @Nullable Dimension sortedBy(SortField sort) {
    boolean sortable = sort.getClass() == SortedNumericSortField.class;
    if (!sortable && sort.getClass() != SortField.class) {
      return null;
    }
    String name = sort.getField();
    return switch (sortable ? ((SortedNumericSortField) sort).getNumericType() : sort.getType()) {
      case LONG -> Dimension.ofLong(name);
      case INT -> Dimension.ofInt(name);
      case DOUBLE -> sortable ? Dimension.ofDouble(name) : Dimension.ofRawDouble(name);
      case FLOAT -> sortable ? Dimension.ofFloat(name) : Dimension.ofRawFloat(name);
      default -> null;
    };
  }
}
