package io.github.rangetree.internal.aggregate;

import io.github.rangetree.internal.segment.TreeBox;
import io.github.rangetree.internal.tree.RangeTree;
import io.github.rangetree.internal.tree.RankBox;
import io.github.rangetree.internal.tree.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/**
 * Selects the points of a box from one end of a dimension's order. It walks in growing windows of
 * ranks and tests live docs itself, so deletions cost it only what it meets of them.
 */
final class EdgeWalk {
  /** About the descents of one walk. */
  static final int DESCENTS = 4;

  private final RangeTree tree;
  private final RankBox box;
  private final int dim;
  private final @Nullable Bits live;
  private final List<Selection> selected = new ArrayList<>();

  EdgeWalk(TreeBox box, String field) {
    TreeBox.Located single = Objects.requireNonNull(box.single());
    this.tree = single.tree();
    this.box = single.ranks();
    this.dim = box.trees().indexOf(field);
    this.live = box.reader().getLiveDocs();
  }

  List<Selection> selected() {
    return selected;
  }

  /** The number of points without a key, which have the lowest ranks. */
  int missing() {
    return tree.summary(dim).missing();
  }

  /** The first rank with this key or a greater one. */
  int rankOf(long key) throws IOException {
    return tree.rankOf(dim, key);
  }

  /** The first rank with a greater key. */
  int rankAfter(long key) throws IOException {
    return key == Long.MAX_VALUE ? tree.size() : tree.rankOf(dim, key + 1);
  }

  /** Selects all points in a range of ranks. */
  void all(int from, int to) throws IOException {
    selected.add(tree.select(box.cut(dim, from, to)));
  }

  /** Selects at least the k live points with the least keys; of equal keys, the first documents. */
  void least(int from, int to, int k) throws IOException {
    walk(from, to, k, false);
  }

  /**
   * Selects at least the k live points with the greatest keys; of equal keys, the first documents.
   */
  void greatest(int from, int to, int k) throws IOException {
    int reached = walk(from, to, k, true);
    if (reached > from && reached < tree.size()) {
      // Equal keys are ranked in doc order, so the winners of a tie lie at its other end.
      walk(Math.max(from, rankOf(tree.keyAt(dim, reached))), reached, k, false);
    }
  }

  /** Returns the rank at which what is left of the range ends. */
  private int walk(int fromRank, int toRank, int k, boolean down) throws IOException {
    int from = Math.max(fromRank, box.from(dim));
    int to = Math.min(toRank, box.to(dim));
    double density = tree.expectedPoints(box) / Math.max(1, box.width(dim));
    long width = (long) Math.min(Integer.MAX_VALUE, 2 * (k + 2.0) / density);
    long found = 0;
    while (from < to && found < k && !box.isEmpty()) {
      int step = (int) Math.min(width, to - from);
      RankBox window = down ? box.cut(dim, to - step, to) : box.cut(dim, from, from + step);
      // Where fields are correlated, a window after empty ones can be very full.
      if (step > 16L * k + 256 && tree.count(window) > 16L * k + 256) {
        width = step / 4;
        continue;
      }
      Selection selection = tree.select(window);
      selected.add(selection);
      found += live == null ? selection.points() : selection.countLive(live);
      from += down ? 0 : step;
      to -= down ? step : 0;
      width = 2L * step;
    }
    return from < to && !box.isEmpty() ? to : fromRank;
  }
}
