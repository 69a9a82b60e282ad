package io.github.rangetree.internal.search;

import io.github.rangetree.FieldGroup;
import io.github.rangetree.Route;
import io.github.rangetree.SegmentPlan;
import io.github.rangetree.internal.codec.GroupTrees;
import io.github.rangetree.internal.tree.RangeTree;
import io.github.rangetree.internal.tree.RankBox;
import io.github.rangetree.internal.tree.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SegmentReader;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** A box that one group's trees cover whole, located in their rank spaces. */
public final class TreeBox implements Plan {
  /** One tree, and the box in its rank space. */
  record Located(RangeTree tree, RankBox ranks) {}

  private final LeafReader reader;
  private final SegmentReader segment;
  private final GroupTrees trees;
  private final List<Range> ranges;
  private final long[] min;
  private final long[] max;
  private final int bounded;
  private final @Nullable Located single;
  private final @Nullable Located multi;

  TreeBox(LeafReader reader, SegmentReader segment, GroupTrees trees, List<Range> ranges)
      throws IOException {
    this.reader = reader;
    this.segment = segment;
    this.trees = trees;
    this.ranges = ranges;
    min = new long[trees.group().dimensions().size()];
    max = new long[min.length];
    int seen = 0;
    for (Range range : ranges) {
      int dim = trees.indexOf(range.field());
      boolean first = (seen >>> dim & 1) == 0;
      min[dim] = first ? range.min() : Math.max(min[dim], range.min());
      max[dim] = first ? range.max() : Math.min(max[dim], range.max());
      seen |= 1 << dim;
    }
    bounded = seen;
    single = locate(trees.single());
    multi = locate(trees.multi());
  }

  /** Finds this box in any tree over the group. */
  @Nullable Located locate(@Nullable RangeTree tree) throws IOException {
    return tree == null ? null : new Located(tree, tree.locate(bounded, min, max));
  }

  LeafReader reader() {
    return reader;
  }

  GroupTrees trees() {
    return trees;
  }

  SegmentReader segment() {
    return segment;
  }

  List<Range> ranges() {
    return ranges;
  }

  /** The hits if the fields were independent; at least one unless there are surely none. */
  long expectedHits() {
    double points = expectedPoints(single) + expectedPoints(multi) + trees.overflow();
    return (long) Math.min(reader.maxDoc(), Math.ceil(points));
  }

  private static double expectedPoints(@Nullable Located box) {
    return box == null ? 0 : box.tree.expectedPoints(box.ranks);
  }

  /** Rough nanoseconds to find the hits, before any is listed. */
  double expectedWork() {
    return expectedWork(single) + expectedWork(multi) + trees.overflow() * Costs.OVERFLOW_CHECK;
  }

  private static double expectedWork(@Nullable Located box) {
    return box == null ? 0 : box.tree.expectedWork(box.ranks);
  }

  /** About how many values one range holds by itself. */
  long width(Range range) {
    int dim = trees.indexOf(range.field());
    long points =
        (single == null ? 0L : single.ranks.width(dim))
            + (multi == null ? 0 : multi.ranks.width(dim));
    double share = (double) points / Math.max(1, trees.points());
    return points + (long) (share * trees.overflow());
  }

  /** Checks documents against doc values, the narrowest range first. */
  RangeCheck check() throws IOException {
    List<Range> ordered = new ArrayList<>(ranges);
    ordered.sort(Comparator.comparingLong(this::width));
    return new RangeCheck(reader, ordered);
  }

  /** Runs the descents, after which the hits can be counted roughly and listed. */
  Matched match() throws IOException {
    return new Matched(this, select(single), select(multi));
  }

  private static @Nullable Selection select(@Nullable Located box) throws IOException {
    return box == null ? null : box.tree.select(box.ranks);
  }

  /** The number of live hits. */
  int count() throws IOException {
    Bits live = reader.getLiveDocs();
    int count = 0;
    if (single != null) {
      count =
          live == null
              ? single.tree.count(single.ranks)
              : DeletedPoints.countLive(this, single, live);
    }
    if (multi != null || trees.overflow() > 0) {
      count += new Matched(this, null, select(multi)).list().count(live);
    }
    return count;
  }

  @Override
  public SegmentPlan describe() {
    FieldGroup group = trees.group();
    return Costs.narrowRangeWins(this, true)
        ? new SegmentPlan(Route.NARROW_RANGE, group, "one range holds very few documents")
        : new SegmentPlan(Route.TREE, group, "the tree of group \"" + group.name() + "\" answers");
  }
}
