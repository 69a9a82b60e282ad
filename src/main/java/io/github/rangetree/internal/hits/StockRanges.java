package io.github.rangetree.internal.hits;

import io.github.rangetree.internal.codec.SegmentGroups;
import io.github.rangetree.internal.region.Clause;
import io.github.rangetree.internal.region.Range;
import io.github.rangetree.internal.value.Keys;
import java.util.List;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.document.SortedNumericDocValuesField;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.IndexReader;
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
  static Query conjunction(List<Range> ranges, FieldInfos fields, IndexReader index) {
    BooleanQuery.Builder all = new BooleanQuery.Builder();
    for (Range range : ranges) {
      all.add(of(range, fields.fieldInfo(range.field()), index), Occur.FILTER);
    }
    return all.build();
  }

  private static Query of(Range range, FieldInfo field, IndexReader index) {
    Clause stock = range.stock();
    if (stock != null) {
      return stock.query();
    }
    boolean docValues = Keys.hasNumericDocValues(field);
    if (!range.hasPoints(field)) {
      if (!docValues) {
        throw new IllegalArgumentException(SegmentGroups.notNumeric(field));
      }
      return anyHasPoints(index, field.name) ? new ValuesQuery(range) : docValues(range);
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
    return Keys.isOwnKey(range.dimension().encoding())
        ? SortedNumericDocValuesField.newSlowRangeQuery(range.field(), range.min(), range.max())
        : new ValuesQuery(range);
  }

  private static boolean anyHasPoints(IndexReader index, String name) {
    return index.leaves().stream()
        .map(leaf -> leaf.reader().getFieldInfos().fieldInfo(name))
        .anyMatch(field -> field != null && field.getPointDimensionCount() > 0);
  }
}
