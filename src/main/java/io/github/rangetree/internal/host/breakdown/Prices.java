package io.github.rangetree.internal.host.breakdown;

import io.github.rangetree.internal.codec.GroupTrees;
import io.github.rangetree.internal.plan.TreePlan;
import io.github.rangetree.internal.segment.TreeRegion;
import io.github.rangetree.internal.tree.RangeTree;
import io.github.rangetree.internal.tree.RankRegion;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.LongToDoubleFunction;

/** The rough nanoseconds of a breakdown in one segment, by its tree or by visiting the hits. */
final class Prices {
  private static final double NEVER = Double.POSITIVE_INFINITY;

  /** Reading a key from a measure's column. */
  private static final double COLUMN_KEY = 3;

  /** Reading a document's value and finding its bucket. */
  private static final double VISITED_VALUE = 10;

  /** What a descent with edges takes to start, and for each edge. */
  private static final double DESCENT = 500;

  private static final double EDGE = 15;

  private final GroupTrees trees;
  private final RangeTree tree;

  private Prices(GroupTrees trees, RangeTree tree) {
    this.trees = trees;
    this.tree = tree;
  }

  /** Whether the tree can describe the hits, and is asked to or is faster. */
  static boolean describes(Cutter.Served served, Outline outline, boolean always)
      throws IOException {
    TreePlan plan = served.plan();
    TreeRegion.Located single = Objects.requireNonNull(plan.region().single());
    Prices prices = new Prices(plan.region().trees(), single.tree());
    if (!outline.isFoundAtEnds(prices.trees)
        && !prices.trees.group().measures().containsAll(outline.allMeasures())) {
      return false;
    }
    double nanos =
        outline.measures().size() * plan.descent() + prices.of(served.cuts(), single.ranks());
    int values = outline.splits().size() + outline.allMeasures().size();
    LongToDoubleFunction visiting = hits -> plan.visiting(hits) + VISITED_VALUE * values * hits;
    if (always || nanos == NEVER) {
      return nanos < NEVER;
    }
    // Correlated fields can have far more hits than expected, and one count is cheap beside many.
    return nanos < visiting.applyAsDouble(plan.hits())
        || nanos < visiting.applyAsDouble(single.tree().count(single.ranks()));
  }

  private double of(List<Cut> cuts, RankRegion ranks) {
    double nanos = 0;
    for (Cut cut : cuts) {
      nanos += of(cut, ranks);
    }
    return nanos;
  }

  private double of(Cut cut, RankRegion ranks) {
    Outline below = cut.branch().below();
    int descents = 1 + 2 * below.measures().size();
    double nanos = 0;
    if (cut.filters() != null) {
      for (RankRegion filter : cut.filters()) {
        RankRegion part = ranks.and(filter);
        nanos += descents * tree.expectedWork(part) + of(cut.below(), part);
      }
      return nanos;
    }
    if (cut.pieces() == null) {
      return cut.branch().split() instanceof Split.Terms && below.isCount()
          ? DESCENT + tree.expectedWork(ranks) + COLUMN_KEY * tree.expectedPoints(ranks)
          : NEVER;
    }
    int dim = trees.indexOf(cut.pieces().field);
    if (dim < 0) {
      return NEVER;
    }
    int edges = cut.pieces().axis.pieces();
    nanos = DESCENT + EDGE * edges + tree.expectedWork(ranks);
    nanos += ranks.isEmpty() ? 0 : tree.expectedWork(ranks, dim, edges);
    // A bucket of the mean width stands for them all.
    int buckets = Math.max(1, cut.width());
    int from = ranks.from(dim);
    RankRegion typical = ranks.cut(dim, from, from + 1 + (ranks.to(dim) - from) / buckets);
    return descents * nanos + buckets * of(cut.below(), typical);
  }
}
