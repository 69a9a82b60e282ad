package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.segment.TreeBox;
import io.github.rangetree.internal.tree.Total;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.apache.lucene.index.LeafReaderContext;

/** Sums and extremes of a field over the hits. */
public final class Totals {
  /** A sum reads the blocks at the ends of each slice one document at a time. */
  private static final int SUM_DESCENTS = 8;

  private Totals() {}

  /** The total of all keys, of which those of floats are widened to doubles. */
  public static Total sum(Scope scope, Dimension field) throws IOException {
    Total total = new Total(Keys.isFloating(field.encoding()));
    for (LeafReaderContext leaf : scope.leaves()) {
      Values values = Values.each(leaf, field, key -> total.add(Keys.widen(field.encoding(), key)));
      // A stored total includes deleted documents, and subtracting them would not be exact.
      TreeBox box =
          leaf.reader().getLiveDocs() != null
              ? null
              : scope.tree(leaf, group -> group.measures().contains(field), field);
      if (box != null && scope.describes(box, SUM_DESCENTS)) {
        TreeBox.Located single = Objects.requireNonNull(box.single());
        int measure = box.trees().group().measures().indexOf(field);
        scope.visitRest(box, List.of(single.tree().sum(single.ranks(), measure, total)), values);
      } else {
        scope.visit(leaf, values);
      }
    }
    return total;
  }

  /**
   * The least and greatest of the keys from {@code min} to {@code max}. Its count is zero only
   * without any.
   */
  public static Total extremes(Scope scope, Dimension field, long min, long max)
      throws IOException {
    Total total = new Total(false);
    for (LeafReaderContext leaf : scope.leaves()) {
      Values values =
          Values.each(
              leaf,
              field,
              key -> {
                if (key >= min && key <= max) {
                  total.add(key);
                }
              });
      TreeBox box = scope.tree(leaf, field);
      if (box != null && scope.describes(box, 2 * EdgeWalk.DESCENTS)) {
        EdgeWalk walk = new EdgeWalk(box, field.field());
        int from = walk.rankOf(min);
        int to = walk.rankAfter(max);
        walk.least(from, to, 1);
        walk.greatest(from, to, 1);
        scope.visitRest(box, walk.selected(), values);
      } else {
        scope.visit(leaf, values);
      }
    }
    return total;
  }
}
