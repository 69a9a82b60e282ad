package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.region.Range;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SortedNumericDocValues;

/** Buckets as ranges of one field's keys. */
public final class Axis {
  final Dimension field;
  final long[] min;
  final long[] max;

  /** Whether the buckets ascend without overlap, so that a key's can be found by bisection. */
  private final boolean ordered;

  /** Takes a range for each bucket. */
  public Axis(Dimension field, List<Range> buckets) {
    this.field = field;
    this.min = buckets.stream().mapToLong(Range::min).toArray();
    this.max = buckets.stream().mapToLong(Range::max).toArray();
    this.ordered =
        IntStream.range(1, min.length).allMatch(i -> min[i - 1] <= min[i] && max[i - 1] < min[i]);
  }

  int size() {
    return min.length;
  }

  /** Finds the buckets of a segment's documents, in ascending doc order. */
  final class Finder {
    final int[] found = new int[size()];
    private final int[] lastDoc = new int[size()];
    private final SortedNumericDocValues values;

    Finder(LeafReader reader) throws IOException {
      values = DocValues.getSortedNumeric(reader, field.field());
      Arrays.fill(lastDoc, -1);
    }

    /**
     * Puts the buckets that hold a value of the document in {@link #found}, and returns how many.
     */
    int find(int doc) throws IOException {
      int count = 0;
      for (int left = values.advanceExact(doc) ? values.docValueCount() : 0; left > 0; left--) {
        long key = Keys.ofDocValue(field.encoding(), values.nextValue());
        int end = ordered ? KeyList.atMost(min, key) : size();
        for (int bucket = ordered ? Math.max(0, end - 1) : 0; bucket < end; bucket++) {
          if (key >= min[bucket] && key <= max[bucket] && lastDoc[bucket] != doc) {
            lastDoc[bucket] = doc;
            found[count++] = bucket;
          }
        }
      }
      return count;
    }
  }
}
