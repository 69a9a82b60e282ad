package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.hits.Hits;
import io.github.rangetree.internal.hits.Listing;
import io.github.rangetree.internal.plan.Plan;
import io.github.rangetree.internal.plan.TreePlan;
import io.github.rangetree.internal.region.Range;
import io.github.rangetree.internal.segment.TreeRegion;
import io.github.rangetree.internal.tree.Selection;
import io.github.rangetree.internal.tree.Total;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.PointValues;
import org.jspecify.annotations.Nullable;

/** Sums and extremes of a field over the hits. */
public final class Totals {
  private static final int[] NO_EDGES = new int[0];

  private Totals() {}

  static Total[] empty(Dimension field, int count) {
    Total[] totals = new Total[count];
    Arrays.setAll(totals, i -> new Total(Keys.isFloating(field.encoding())));
    return totals;
  }

  /** The total of all keys, of which those of floats are widened to doubles. */
  public static Total sum(Scope scope, Dimension field) throws IOException {
    // Added up in order at the end, so that the last digit of a double does not depend on threads.
    Total[] bySegment = empty(field, scope.leaves().size() + 1);
    scope.forEach(
        leaf -> {
          Total total = bySegment[leaf.ord + 1];
          Plan plan = scope.plan(leaf, field);
          if (plan instanceof TreePlan tree) {
            TreeRegion region = tree.region();
            TreeRegion.Located single = Scope.single(tree);
            int measure = region.trees().group().measures().indexOf(field);
            if (scope.describes(tree, tree.descent())) {
              Selection rest =
                  single
                      .tree()
                      .sum(
                          single.ranks(),
                          0,
                          NO_EDGES,
                          measure,
                          new Total[] {total},
                          region.deletions(single.tree()));
              scope.visitRest(region, List.of(rest), () -> adder(leaf, field, total));
              return;
            }
          }
          if (!(plan instanceof Plan.Beyond)) {
            scope.visit(leaf, adder(leaf, field, total));
          }
        });
    for (int i = 1; i < bySegment.length; i++) {
      bySegment[0].add(bySegment[i]);
    }
    return bySegment[0];
  }

  /** A few hits of a segment, among which a dimension has its least and its greatest key. */
  public static Hits atEnds(TreeRegion region, Dimension field) throws IOException {
    EdgeWalk walk = new EdgeWalk(region, field, false, Integer.MAX_VALUE);
    walk.least(walk.missing(), Integer.MAX_VALUE, 1);
    walk.greatest(walk.missing(), Integer.MAX_VALUE, 1);
    return Listing.with(region, walk.selected());
  }

  private static Values adder(LeafReaderContext leaf, Dimension field, Total total)
      throws IOException {
    Dimension.Encoding encoding = field.encoding();
    NumericDocValues values =
        encoding == Dimension.Encoding.FLOAT ? null : Values.plain(leaf.reader(), field);
    if (values == null) {
      return Values.each(leaf, field, key -> total.add(Keys.widen(encoding, key)));
    }
    return new Values() {
      @Override
      public void collect(int doc) throws IOException {
        if (values.advanceExact(doc)) {
          total.add(values.longValue());
        }
      }
    };
  }

  /**
   * The least and greatest of the keys from {@code min} to {@code max}. Its count is zero only
   * without any.
   */
  public static Total extremes(Scope scope, Dimension field, long min, long max)
      throws IOException {
    Total all = new Total(false);
    scope.forEach(
        leaf -> {
          Total total = new Total(false);
          LongConsumer inside =
              key -> {
                if (key >= min && key <= max) {
                  total.add(key);
                }
              };
          Plan plan = scope.plan(leaf, null, field);
          if (plan instanceof TreePlan tree
              && scope.describes(tree, 2 * EdgeWalk.DESCENTS * tree.descent())) {
            EdgeWalk walk = new EdgeWalk(tree.region(), field, false, Integer.MAX_VALUE);
            int from = walk.rankOf(min);
            int to = walk.rankAfter(max);
            walk.least(from, to, 1);
            walk.greatest(from, to, 1);
            scope.visitRest(tree.region(), walk.selected(), () -> Values.each(leaf, field, inside));
          } else if (!(plan instanceof Plan.Beyond)) {
            scope.visit(leaf, Values.each(leaf, field, inside));
          }
          synchronized (all) {
            all.add(total);
          }
        });
    return all;
  }

  /**
   * What the points of a field of longs or ints suggest its least and greatest keys to be, or null.
   */
  public static @Nullable Range guessExtremes(Scope scope, Dimension field) throws IOException {
    long min = Long.MAX_VALUE;
    long max = Long.MIN_VALUE;
    for (LeafReaderContext leaf : scope.leaves()) {
      PointValues points = leaf.reader().getPointValues(field.field());
      if (points != null && points.size() > 0 && points.getMinPackedValue().length <= Long.BYTES) {
        min = Math.min(min, Keys.ofPoint(points.getMinPackedValue()));
        max = Math.max(max, Keys.ofPoint(points.getMaxPackedValue()));
      }
    }
    boolean whole =
        field.kind() == Dimension.Kind.NUMBER
            && Keys.isOwnKey(field.encoding())
            && !Keys.isFloating(field.encoding());
    return whole && min <= max ? new Range(field, min, max, null) : null;
  }
}
