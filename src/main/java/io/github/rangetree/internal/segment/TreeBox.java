package io.github.rangetree.internal.segment;

import io.github.rangetree.internal.codec.GroupTrees;
import io.github.rangetree.internal.region.Range;
import io.github.rangetree.internal.tree.RangeTree;
import io.github.rangetree.internal.tree.RankBox;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SegmentReader;
import org.jspecify.annotations.Nullable;

/** A box that one group's trees cover whole, located in their rank spaces. */
public final class TreeBox {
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
  
  private @Nullable DocRun run;
  private final @Nullable Located single;
  private final @Nullable Located multi;

  public TreeBox(LeafReader reader, SegmentReader segment, GroupTrees trees, List<Range> ranges)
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
  public @Nullable Located locate(@Nullable RangeTree tree) throws IOException {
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

  public DocRun run() {
    if (run == null) {
      run = DocRun.of(segment, trees, single == null ? null : single.ranks);
    }
    return run;
  }

  /** The box in the tree of the documents with several points, if there are any. */
  public @Nullable Located multi() {
    return multi;
  }

  /** The conditions. */
  public List<Range> ranges() {
    return ranges;
  }

  /** Whether each of the segment's documents is one point. */
  public boolean hasEveryDocument() {
    return single != null && single.tree.size() == reader.maxDoc();
  }

  /** About how many values one range holds by itself. */
  public long width(Range range) {
    int dim = trees.indexOf(range.field());
    long points =
        (single == null ? 0L : single.ranks.width(dim))
            + (multi == null ? 0 : multi.ranks.width(dim));
    double share = (double) points / Math.max(1, trees.points());
    return points + (long) (share * trees.overflow());
  }

  /** Checks documents against doc values, the narrowest range first. */
  public RangeCheck check() throws IOException {
    return checkExcept(null);
  }

  /** The same for documents of the box's run. */
  public RangeCheck checkInRun() throws IOException {
    return checkExcept(run().field());
  }

  private RangeCheck checkExcept(@Nullable String field) throws IOException {
    List<Range> ordered = new ArrayList<>(ranges);
    ordered.removeIf(range -> range.field().equals(field));
    ordered.sort(Comparator.comparingLong(this::width));
    return new RangeCheck(reader, ordered);
  }

  
}
