package io.github.rangetree.internal.segment;

import io.github.rangetree.internal.region.Range;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.TwoPhaseIterator;
import org.jspecify.annotations.Nullable;

/** Tests documents, in ascending order, against the doc values of a box's ranges. */
public final class RangeCheck {
  private final Range[] ranges;
  private final SortedNumericDocValues[] values;

  /** Null where a document may have several values, or where values are not their own keys. */
  private final @Nullable NumericDocValues[] singles;

  private final long[] bounds;

  public RangeCheck(LeafReader reader, List<Range> ranges) throws IOException {
    this.ranges = ranges.toArray(new Range[0]);
    this.values = new SortedNumericDocValues[this.ranges.length];
    this.singles = new NumericDocValues[this.ranges.length];
    this.bounds = new long[2 * this.ranges.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = DocValues.getSortedNumeric(reader, this.ranges[i].field());
      singles[i] =
          Keys.isOwnKey(this.ranges[i].dimension().encoding())
              ? DocValues.unwrapSingleton(values[i])
              : null;
      bounds[2 * i] = this.ranges[i].min();
      bounds[2 * i + 1] = this.ranges[i].max();
    }
  }

  public boolean matches(int doc) throws IOException {
    for (int i = 0; i < ranges.length; i++) {
      NumericDocValues single = singles[i];
      boolean inside =
          single != null
              ? single.advanceExact(doc)
                  && between(single.longValue(), bounds[2 * i], bounds[2 * i + 1])
              : anyInside(ranges[i], values[i], doc);
      if (!inside) {
        return false;
      }
    }
    return true;
  }

  private static boolean anyInside(Range range, SortedNumericDocValues values, int doc)
      throws IOException {
    for (int left = values.advanceExact(doc) ? values.docValueCount() : 0; left > 0; left--) {
      if (holds(range, values.nextValue())) {
        return true;
      }
    }
    return false;
  }

  private static boolean holds(Range range, long value) {
    long key = Keys.ofDocValue(range.dimension().encoding(), value);
    return between(key, range.min(), range.max());
  }

  /** One comparison that depends on the key, so that the processor has one outcome to guess. */
  private static boolean between(long key, long min, long max) {
    return min <= max && key - min + Long.MIN_VALUE <= max - min + Long.MIN_VALUE;
  }

  /** This check as the second phase over some documents. */
  public TwoPhaseIterator asSecondPhase(DocIdSetIterator docs) {
    return new TwoPhaseIterator(docs) {
      @Override
      public boolean matches() throws IOException {
        return RangeCheck.this.matches(approximation.docID());
      }

      @Override
      public float matchCost() {
        return 2f * ranges.length;
      }
    };
  }
}
