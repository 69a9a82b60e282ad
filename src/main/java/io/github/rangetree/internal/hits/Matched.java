package io.github.rangetree.internal.hits;

import io.github.rangetree.internal.segment.RangeCheck;
import io.github.rangetree.internal.segment.TreeBox;
import io.github.rangetree.internal.tree.Selection;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.store.DataInput;
import org.jspecify.annotations.Nullable;

/**
 * What the descents of a box found, before any doc id is read.
 *
 * @param box the box
 * @param single the points of documents with one point
 * @param multi the points of documents with several
 * @param overlapping whether a single point may have been selected twice
 */
record Matched(
    TreeBox box, List<Selection> single, @Nullable Selection multi, boolean overlapping) {
  /** A bit set beats sorting once one document in this many is a hit. */
  private static final int DENSE = 48;

  /** The most hits that there can be; exact if all documents have one point. */
  long limit() {
    long limit = (multi == null ? 0L : multi.points()) + box.trees().overflow();
    for (Selection selection : single) {
      limit += selection.points();
    }
    return limit;
  }

  /** Puts the hits in doc order, deleted ones included. */
  Hits list() throws IOException {
    return list(false);
  }

  /** The same, if need be as a bit set however few they are. */
  Hits list(boolean asBits) throws IOException {
    int maxDoc = box.reader().maxDoc();
    long limit = limit();
    Hits.Builder hits =
        asBits || limit > maxDoc / DENSE
            ? new DenseHits.Builder(maxDoc, (int) Math.min(limit, maxDoc))
            : new SparseHits.Builder(maxDoc, (int) limit, multi != null || overlapping);
    for (Selection selection : single) {
      selection.forEach(hits);
    }
    if (multi != null) {
      multi.forEach(hits);
    }
    if (box.trees().overflow() > 0) {
      addOverflow(hits);
    }
    return hits.build();
  }

  private void addOverflow(Hits.Builder hits) throws IOException {
    RangeCheck check = box.check();
    DataInput docs = box.trees().overflowDocs();
    int[] doc = new int[1];
    for (int left = box.trees().overflow(); left > 0; left--) {
      doc[0] = docs.readInt();
      if (check.matches(doc[0])) {
        hits.accept(doc, 1);
      }
    }
  }
}
