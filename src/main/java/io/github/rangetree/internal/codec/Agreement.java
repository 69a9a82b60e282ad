package io.github.rangetree.internal.codec;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import org.apache.lucene.index.PointValues;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.jspecify.annotations.Nullable;

/**
 * Whether a field's index says what its doc values say. Stock queries read the one and trees the
 * other, and Lucene does not promise that they agree. Both sides are summed as 64-bit hashes of
 * their (document, value) pairs, which takes one pass and no heap.
 */
public final class Agreement {
  private Agreement() {}

  /** Whether one-dimensional points are the keys of the doc values, document by document. */
  public static boolean ofPoints(
      @Nullable PointValues points, SortedNumericDocValues values, Dimension.Encoding encoding)
      throws IOException {
    long sum = 0;
    for (int doc = values.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = values.nextDoc()) {
      for (int left = values.docValueCount(); left > 0; left--) {
        sum += hash(doc, Keys.ofDocValue(encoding, values.nextValue()));
      }
    }
    if (points == null || points.size() == 0) {
      return sum == 0;
    }
    if (!Keys.hasKey(encoding, points.getMinPackedValue())
        || !Keys.hasKey(encoding, points.getMaxPackedValue())) {
      return false;
    }
    PointSum other = new PointSum();
    points.intersect(other);
    return other.sum == sum;
  }

  private static final class PointSum implements PointValues.IntersectVisitor {
    long sum;

    @Override
    public void visit(int doc) {
      throw new IllegalStateException("no cell is inside");
    }

    @Override
    public void visit(int doc, byte[] point) {
      sum += hash(doc, Keys.ofPoint(point));
    }

    @Override
    public PointValues.Relation compare(byte[] min, byte[] max) {
      return PointValues.Relation.CELL_CROSSES_QUERY;
    }
  }

  private static long hash(int doc, long key) {
    return mix(mix(key) + 0x9E3779B97F4A7C15L * (doc + 1L));
  }

  /** Each bit of the input flips about half of the output's. */
  private static long mix(long bits) {
    bits = (bits ^ bits >>> 32) * 0xD6E8FEB86659FD93L;
    bits = (bits ^ bits >>> 32) * 0xD6E8FEB86659FD93L;
    return bits ^ bits >>> 32;
  }
}
