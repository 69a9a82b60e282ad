package io.github.rangetree.internal.search;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.codec.Keys;
import io.github.rangetree.internal.codec.SegmentGroups;
import java.util.List;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.document.SortedNumericDocValuesField;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexOrDocValuesQuery;
import org.apache.lucene.search.IndexSortSortedNumericDocValuesRangeQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;

/** Lucene's own query for a range, for a segment in which no tree answers it. */
final class StockRanges {
  private StockRanges() {}

  /** The conjunction of the ranges, whose fields the segment must have. */
  static Query conjunction(List<Range> ranges, FieldInfos fields) {
    BooleanQuery.Builder all = new BooleanQuery.Builder();
    for (Range range : ranges) {
      all.add(of(range, fields.fieldInfo(range.field())), Occur.FILTER);
    }
    return all.build();
  }

  /** Whether the field has points that can answer the range. */
  static boolean hasPoints(Range range, FieldInfo field) {
    return field.getPointDimensionCount() == 1
        && (range.stock() != null
            || (field.getPointNumBytes() <= Long.BYTES
                && field.getPointNumBytes() == Keys.pointBytes(range.dimension().encoding())));
  }

  private static Query of(Range range, FieldInfo field) {
    Query stock = range.stock();
    if (stock != null) {
      return stock;
    }
    boolean docValues = Keys.hasNumericDocValues(field);
    if (!hasPoints(range, field)) {
      if (!docValues) {
        throw new IllegalArgumentException(SegmentGroups.notNumeric(field));
      }
      return docValues(range);
    }
    if (!docValues) {
      return points(range);
    }
    Query either = new IndexOrDocValuesQuery(points(range), docValues(range));
    if (Keys.isFloating(range.dimension().encoding())) {
      return either;
    }
    boolean ints = field.getPointNumBytes() == Integer.BYTES;
    if (ints && (range.min() > Integer.MAX_VALUE || range.max() < Integer.MIN_VALUE)) {
      return points(range);
    }
    long min = ints ? toInt(range.min()) : range.min();
    long max = ints ? toInt(range.max()) : range.max();
    return new IndexSortSortedNumericDocValuesRangeQuery(range.field(), min, max, either);
  }

  /** Points of doubles and floats are their keys as longs and ints. */
  private static Query points(Range range) {
    if (Keys.pointBytes(range.dimension().encoding()) == Long.BYTES) {
      return LongPoint.newRangeQuery(range.field(), range.min(), range.max());
    }
    return range.min() > Integer.MAX_VALUE || range.max() < Integer.MIN_VALUE
        ? new MatchNoDocsQuery("outside the ints")
        : IntPoint.newRangeQuery(range.field(), toInt(range.min()), toInt(range.max()));
  }

  private static int toInt(long key) {
    return (int) Math.max(Integer.MIN_VALUE, Math.min(Integer.MAX_VALUE, key));
  }

  private static Query docValues(Range range) {
    Dimension.Encoding encoding = range.dimension().encoding();
    if (encoding == Dimension.Encoding.UNSIGNED_LONG) {
      BooleanQuery.Builder halves = new BooleanQuery.Builder();
      if (range.min() < 0) {
        addRaw(
            halves,
            range,
            range.min() ^ Long.MIN_VALUE,
            Math.min(range.max(), -1) ^ Long.MIN_VALUE);
      }
      if (range.max() >= 0) {
        addRaw(
            halves, range, Math.max(range.min(), 0) ^ Long.MIN_VALUE, range.max() ^ Long.MIN_VALUE);
      }
      return halves.build();
    }
    if (!Keys.isRaw(encoding)) {
      return SortedNumericDocValuesField.newSlowRangeQuery(range.field(), range.min(), range.max());
    }
    // Raw bits are the key for positive numbers and run backwards for negative ones. NaNs lie
    // beyond the infinities on both sides.
    long magnitude = encoding == Dimension.Encoding.RAW_DOUBLE ? Long.MAX_VALUE : Integer.MAX_VALUE;
    long infinity = Keys.ofFloating(encoding, Double.POSITIVE_INFINITY);
    long nan = Keys.ofFloating(encoding, Double.NaN);
    BooleanQuery.Builder any = new BooleanQuery.Builder();
    addRaw(any, range, Math.max(range.min(), 0), Math.min(range.max(), infinity));
    long least = Math.max(range.min(), ~infinity);
    long greatest = Math.min(range.max(), -1);
    if (least <= greatest) {
      addRaw(any, range, greatest ^ magnitude, least ^ magnitude);
    }
    if (range.min() <= nan && nan <= range.max()) {
      addRaw(any, range, infinity + 1, magnitude);
      addRaw(any, range, (~infinity ^ magnitude) + 1, -1);
    }
    return any.build();
  }

  private static void addRaw(BooleanQuery.Builder any, Range range, long from, long to) {
    if (from <= to) {
      any.add(SortedNumericDocValuesField.newSlowRangeQuery(range.field(), from, to), Occur.SHOULD);
    }
  }
}
