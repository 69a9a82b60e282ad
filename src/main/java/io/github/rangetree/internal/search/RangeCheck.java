package io.github.rangetree.internal.search;

import io.github.rangetree.internal.codec.Keys;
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
final class RangeCheck {
  private final Range[] ranges;
  private final SortedNumericDocValues[] values;
  private final @Nullable NumericDocValues[] singles;

  RangeCheck(LeafReader reader, List<Range> ranges) throws IOException {
    this.ranges = ranges.toArray(new Range[0]);
    this.values = new SortedNumericDocValues[this.ranges.length];
    this.singles = new NumericDocValues[this.ranges.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = DocValues.getSortedNumeric(reader, this.ranges[i].field());
      singles[i] = DocValues.unwrapSingleton(values[i]);
    }
  }

  boolean matches(int doc) throws IOException {
    for (int i = 0; i < ranges.length; i++) {
      NumericDocValues single = singles[i];
      boolean inside =
          single != null
              ? single.advanceExact(doc) && holds(ranges[i], single.longValue())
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
    return key >= range.min() && key <= range.max();
  }

  /** This check as the second phase over all documents. */
  TwoPhaseIterator asSecondPhase(int maxDoc) {
    return new TwoPhaseIterator(DocIdSetIterator.all(maxDoc)) {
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
