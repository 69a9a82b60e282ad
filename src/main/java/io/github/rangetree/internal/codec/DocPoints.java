package io.github.rangetree.internal.codec;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.internal.build.TreeWriter;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.util.ArrayUtil;

/** One document's keys in each dimension of a group, and the points that they combine into. */
public final class DocPoints {
  /** A document with more points than this stays out of the trees, which bounds their size. */
  static final int MAX_POINTS = 32;

  private final Dimension.Encoding[] encodings;
  private final long[][] keys;
  private final int[] counts;
  private final long[] point;
  private int present;
  private int points = 1;

  /** Starts with a document that has no values. */
  public DocPoints(FieldGroup group) {
    encodings =
        group.dimensions().stream().map(Dimension::encoding).toArray(Dimension.Encoding[]::new);
    keys = new long[encodings.length][1];
    counts = new int[encodings.length];
    point = new long[encodings.length];
  }

  /** Starts the next document. */
  public void clear() {
    present = 0;
    points = 1;
  }

  /** Reads the values at the iterator's position, and returns how many differ. */
  public int read(int dim, SortedNumericDocValues values) throws IOException {
    int count = values.docValueCount();
    if (count > keys[dim].length) {
      keys[dim] = ArrayUtil.growNoCopy(keys[dim], count);
    }
    int distinct = 0;
    for (int i = 0; i < count; i++) {
      long key = Keys.ofDocValue(encodings[dim], values.nextValue());
      if (distinct == 0 || key != keys[dim][distinct - 1]) {
        keys[dim][distinct++] = key;
      }
    }
    counts[dim] = distinct;
    present |= 1 << dim;
    points = (int) Math.min(MAX_POINTS + 1, (long) points * distinct);
    return distinct;
  }

  long key(int dim, int index) {
    return keys[dim][index];
  }

  /** The number of points: zero without values, and capped at one more than a tree takes. */
  public int points() {
    return present == 0 ? 0 : points;
  }

  /** Adds every combination of the keys to a tree. */
  public void addTo(TreeWriter tree, int doc) throws IOException {
    for (int combination = 0; combination < points; combination++) {
      int rest = combination;
      for (int dims = present; dims != 0; dims &= dims - 1) {
        int dim = Integer.numberOfTrailingZeros(dims);
        point[dim] = keys[dim][rest == 0 ? 0 : rest % counts[dim]];
        rest = rest == 0 ? 0 : rest / counts[dim];
      }
      tree.add(doc, point, present);
    }
  }
}
