package io.github.rangetree.internal.search;

import io.github.rangetree.FieldGroup;
import io.github.rangetree.Route;
import io.github.rangetree.SegmentPlan;
import io.github.rangetree.internal.codec.FieldStats;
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
  private @Nullable Outlook outlook;
  private @Nullable DocRun run;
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

  DocRun run() {
    if (run == null) {
      run = DocRun.of(segment, trees, single == null ? null : single.ranks);
    }
    return run;
  }

  /** What the planner needs to know. */
  Outlook outlook() {
    if (outlook == null) {
      int maxDoc = reader.maxDoc();
      double points = expectedPoints(single) + expectedPoints(multi) + trees.overflow();
      long hits = (long) Math.min(maxDoc, Math.ceil(points));
      List<Outlook.Width> clauses = new ArrayList<>(ranges.size());
      for (Range range : ranges) {
        clauses.add(asClause(range));
      }
      outlook =
          new Outlook(
              maxDoc,
              run().length(),
              hits,
              hasEveryDocument() ? Math.min(hits, maxDoc - hits) : hits,
              expectedWork(single) + expectedWork(multi) + trees.overflow() * Costs.OVERFLOW_CHECK,
              clauses,
              Line.WORDWISE);
    }
    return outlook;
  }

  private boolean hasEveryDocument() {
    return single != null && single.tree.size() == reader.maxDoc();
  }

  private static double expectedPoints(@Nullable Located box) {
    return box == null ? 0 : box.tree.expectedPoints(box.ranks);
  }

  private static double expectedWork(@Nullable Located box) {
    return box == null ? 0 : box.tree.expectedWork(box.ranks);
  }

  private Outlook.Width asClause(Range range) {
    long width = width(range);
    Clause stock = range.stock();
    boolean docValues = stock == null || stock.docValues();
    if (!StockRanges.hasPoints(range, reader.getFieldInfos().fieldInfo(range.field()))) {
      return new Outlook.Width(width, -1, docValues);
    }
    if (docValues && range.field().equals(run().field())) {
      return new Outlook.Width(width, 0, false);
    }
    // If every document has one value, Lucene reads the misses of a wide range instead.
    FieldStats stats = trees.stats(trees.indexOf(range.field()));
    boolean dense = stats.docs() == reader.maxDoc() && !stats.multiValued();
    return new Outlook.Width(
        width, dense ? Math.min(width, stats.docs() - width) : width, docValues);
  }

  /** About how many values one range holds by itself. */
  private long width(Range range) {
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

  /** The same for documents of the box's run. */
  RangeCheck checkInRun() throws IOException {
    return checkExcept(run().field());
  }

  private RangeCheck checkExcept(@Nullable String field) throws IOException {
    List<Range> ordered = new ArrayList<>(ranges);
    ordered.removeIf(range -> range.field().equals(field));
    ordered.sort(Comparator.comparingLong(this::width));
    return new RangeCheck(reader, ordered);
  }

  /** Puts the hits in doc order, deleted ones included; if asked, as a bit set however few. */
  Hits list(boolean asBits) throws IOException {
    int maxDoc = reader.maxDoc();
    if (single != null && hasEveryDocument() && outlook().hits() > maxDoc / 4) {
      int hits = single.tree.count(single.ranks);
      if (hits > maxDoc / 2) {
        DenseHits.Builder misses = new DenseHits.Builder(maxDoc, maxDoc - hits);
        for (RankBox outside : single.ranks.complement(maxDoc)) {
          single.tree.select(outside).forEach(misses);
        }
        return misses.buildComplement(hits);
      }
    }
    List<Selection> selected =
        single == null ? List.of() : List.of(single.tree.select(single.ranks));
    return new Matched(this, selected, select(multi), false).list(asBits);
  }

  private static @Nullable Selection select(@Nullable Located box) throws IOException {
    return box == null ? null : box.tree.select(box.ranks);
  }

  /** The number of live hits. */
  public int count() throws IOException {
    Bits live = reader.getLiveDocs();
    int count = single == null ? 0 : new LiveCounter(single, reader).count();
    if (multi != null || trees.overflow() > 0) {
      count += new Matched(this, List.of(), select(multi), false).list().count(live);
    }
    return count;
  }

  /** Whether so many descents are cheaper than reading a value of every hit. */
  public boolean describingWins(long descents) throws IOException {
    // Correlated fields can have far more hits than expected, and one count is cheap beside many.
    return Costs.describingWins(outlook(), descents, outlook().hits())
        || (single != null
            && Costs.describingWins(outlook(), descents, single.tree.count(single.ranks)));
  }

  /**
   * Feeds a collector some selected points and all hits with several, and returns how many were
   * live.
   */
  public int collect(List<Selection> selected, LeafCollector collector) throws IOException {
    Hits hits = new Matched(this, selected, select(multi), true).list();
    hits.collect(
        Delivery.to(collector, reader.getLiveDocs(), 0, null), 0, DocIdSetIterator.NO_MORE_DOCS);
    return hits.count(reader.getLiveDocs());
  }

  @Override
  public SegmentPlan describe() {
    FieldGroup group = trees.group();
    return Costs.stepAside(outlook(), Costs.NO_LEAD, Demand.ALL) != null
        ? new SegmentPlan(Route.NARROW_RANGE, group, "Lucene's own clauses read fewer documents")
        : new SegmentPlan(Route.TREE, group, "the tree of group \"" + group.name() + "\" answers");
  }
}
