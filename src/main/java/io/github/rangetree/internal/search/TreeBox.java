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
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** A box that one group's trees cover whole, located in their rank spaces. */
public final class TreeBox implements Plan {
  /** One tree, and the box in its rank space. */
  public record Located(RangeTree tree, RankBox ranks) {
    Located cut(int dim, long min, long max) throws IOException {
      return new Located(tree, tree.cut(ranks, dim, min, max));
    }
  }

  private final LeafReader reader;
  private final SegmentReader segment;
  private final GroupTrees trees;
  private final List<Range> ranges;
  private final long[] min;
  private final long[] max;
  private final int bounded;
  private double expectedWork = -1;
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

  /** The box in the tree of the documents with one point, if there are any. */
  public @Nullable Located single() {
    return single;
  }

  /** The reader that the box was planned for. */
  public LeafReader reader() {
    return reader;
  }

  /** The trees that cover the box. */
  public GroupTrees trees() {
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
    if (expectedWork < 0) {
      expectedWork =
          expectedWork(single) + expectedWork(multi) + trees.overflow() * Costs.OVERFLOW_CHECK;
    }
    return expectedWork;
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
    return checkExcept(null);
  }

  RangeCheck checkExcept(@Nullable String field) throws IOException {
    List<Range> ordered = new ArrayList<>(ranges);
    ordered.removeIf(range -> range.field().equals(field));
    ordered.sort(Comparator.comparingLong(this::width));
    return new RangeCheck(reader, ordered);
  }

  /** Runs the descents, after which the hits can be counted roughly and listed. */
  Matched match() throws IOException {
    return new Matched(
        this,
        single == null ? List.of() : List.of(single.tree.select(single.ranks)),
        select(multi),
        false);
  }

  private static @Nullable Selection select(@Nullable Located box) throws IOException {
    return box == null ? null : box.tree.select(box.ranks);
  }

  /** The number of live hits. */
  public int count() throws IOException {
    Bits live = reader.getLiveDocs();
    int count = 0;
    if (single != null) {
      count =
          live == null
              ? single.tree.count(single.ranks)
              : DeletedPoints.countLive(this, single, live);
    }
    if (multi != null || trees.overflow() > 0) {
      count += new Matched(this, List.of(), select(multi), false).list().count(live);
    }
    return count;
  }

  /** The live points of a selection. */
  public static int countLive(Selection selection, Bits live) throws IOException {
    int[] count = new int[1];
    selection.forEach((docs, size) -> count[0] += Hits.countLive(docs, size, live));
    return count[0];
  }

  /** Whether so many descents are cheaper than reading a value of every hit. */
  public boolean describingWins(long descents) throws IOException {
    return Costs.describingWins(this, descents);
  }

  /**
   * Feeds a collector some selected points and all hits with several, and returns how many were
   * live.
   */
  public int collect(List<Selection> selected, LeafCollector collector) throws IOException {
    Hits hits = new Matched(this, selected, select(multi), true).list();
    LineScorable scorable = new LineScorable(0);
    collector.setScorer(scorable);
    hits.collect(
        new Delivery(collector, scorable, reader.getLiveDocs()), 0, DocIdSetIterator.NO_MORE_DOCS);
    return hits.count(reader.getLiveDocs());
  }

  @Override
  public SegmentPlan describe() {
    FieldGroup group = trees.group();
    return Costs.narrowRangeWins(this, true)
        ? new SegmentPlan(Route.NARROW_RANGE, group, "one range holds very few documents")
        : new SegmentPlan(Route.TREE, group, "the tree of group \"" + group.name() + "\" answers");
  }
}
