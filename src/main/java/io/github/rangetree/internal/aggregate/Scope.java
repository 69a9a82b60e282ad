package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.Route;
import io.github.rangetree.internal.codec.GroupTrees;
import io.github.rangetree.internal.hits.Hits;
import io.github.rangetree.internal.hits.Listing;
import io.github.rangetree.internal.plan.Plan;
import io.github.rangetree.internal.plan.TreeChoice;
import io.github.rangetree.internal.plan.TreePlan;
import io.github.rangetree.internal.region.Conjunction;
import io.github.rangetree.internal.segment.SegmentAccess;
import io.github.rangetree.internal.segment.TreeRegion;
import io.github.rangetree.internal.tree.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BulkScorer;
import org.apache.lucene.search.CollectionTerminatedException;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.TotalHitCountCollector;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.IOSupplier;
import org.jspecify.annotations.Nullable;

/** The hits that are aggregated: a query on a searcher, and its region if it is nothing but one. */
public final class Scope {
  /** The time-out is checked after so many doc ids. */
  private static final int WINDOW = 1 << 18;

  /** The nanoseconds that describing a segment takes beside its descents. */
  private static final double SETUP = 300;

  /**
   * How the hits are aggregated.
   *
   * @param observer told each route that is taken
   * @param alwaysDescribe ignores the costs, so that tests reach the trees of small segments
   * @param checkTime throws once the time is up; null for no time-out
   */
  public record Manner(
      Consumer<Route> observer, boolean alwaysDescribe, @Nullable Runnable checkTime) {}

  /** Work on one segment. It may run on any thread, beside the work on others. */
  interface Task {
    void run(LeafReaderContext leaf) throws IOException;
  }

  private final IndexSearcher searcher;
  private final IOSupplier<Query> query;
  private final @Nullable Conjunction region;
  private final Manner manner;
  private @Nullable Weight weight;

  /** Asks for the rewritten query only if some hits must be visited. */
  public Scope(
      IndexSearcher searcher,
      IOSupplier<Query> query,
      @Nullable Conjunction region,
      Manner manner) {
    this.searcher = searcher;
    this.query = query;
    this.region = region;
    this.manner = manner;
  }

  /** The same hits with a time-out. */
  public Scope timed(Runnable checkTime) {
    return new Scope(
        searcher, query, region, new Manner(manner.observer, manner.alwaysDescribe, checkTime));
  }

  List<LeafReaderContext> leaves() {
    return searcher.getIndexReader().leaves();
  }

  void checkTime() {
    if (manner.checkTime != null) {
      manner.checkTime.run();
    }
  }

  /** Runs a task for each segment, on the searcher's executor if that searches several slices. */
  void forEach(Task task) throws IOException {
    IndexSearcher.LeafSlice[] slices = searcher.getSlices();
    if (slices == null || slices.length <= 1) {
      for (LeafReaderContext leaf : leaves()) {
        checkTime();
        task.run(leaf);
      }
      return;
    }
    List<Callable<Boolean>> tasks = new ArrayList<>();
    for (LeafReaderContext leaf : leaves()) {
      tasks.add(
          () -> {
            checkTime();
            task.run(leaf);
            return true;
          });
    }
    searcher.getTaskExecutor().invokeAll(tasks);
  }

  /**
   * The plan among the groups that have these dimensions, and this measure unless it is null. Null
   * if the hits must be visited.
   */
  @Nullable Plan plan(LeafReaderContext leaf, @Nullable Dimension measure, Dimension... dimensions)
      throws IOException {
    boolean suitable = false;
    for (GroupTrees trees : SegmentAccess.of(leaf.reader()).allGroups()) {
      suitable = suitable || preference(trees, measure, dimensions) != TreeChoice.UNSUITABLE;
    }
    // A plan may first have to compare a field's index with its doc values.
    Plan plan =
        region == null || !suitable
            ? null
            : TreeChoice.of(leaf.reader(), region, trees -> preference(trees, measure, dimensions));
    if (plan instanceof Plan.Beyond) {
      manner.observer.accept(Route.TREE);
      return plan;
    }
    if (!(plan instanceof TreePlan tree) || tree.region().single() == null) {
      return null;
    }
    SegmentAccess access = tree.region().access();
    for (Dimension field : dimensions) {
      if (access.changed(field) != null) {
        return null;
      }
    }
    return measure == null || access.changed(measure) == null ? plan : null;
  }

  /** Edges cost least in a tree's first dimension. */
  private static int preference(
      GroupTrees trees, @Nullable Dimension measure, Dimension[] dimensions) {
    for (Dimension dimension : dimensions) {
      if (trees.indexOf(dimension) < 0) {
        return TreeChoice.UNSUITABLE;
      }
    }
    if (measure != null && !trees.group().measures().contains(measure)) {
      return TreeChoice.UNSUITABLE;
    }
    return dimensions.length == 0 || trees.indexOf(dimensions[0]) == 0 ? 0 : 1;
  }

  /** Whether so many nanoseconds in the tree are fewer than reading a value of every hit takes. */
  boolean describes(TreePlan plan, double nanos) throws IOException {
    if (manner.alwaysDescribe || SETUP + nanos < plan.visiting(plan.hits())) {
      return true;
    }
    // Correlated fields can have far more hits than expected, and one count is cheap beside many.
    TreeRegion.Located single = single(plan);
    return nanos > 4 * plan.descent()
        && SETUP + nanos < plan.visiting(single.tree().count(single.ranks()));
  }

  /** The region among the documents with one point, which every plan from {@link #plan} has. */
  static TreeRegion.Located single(TreePlan plan) {
    return Objects.requireNonNull(plan.region().single());
  }

  /** Whether some segment has the region in a tree with this dimension. */
  public boolean hasTreeOver(Dimension field) throws IOException {
    for (LeafReaderContext leaf : leaves()) {
      if (region != null
          && TreeChoice.of(
                  leaf.reader(), region, trees -> preference(trees, null, new Dimension[] {field}))
              instanceof TreePlan) {
        return true;
      }
    }
    return false;
  }

  /**
   * Refuses a field that lacks the dimension's doc values, or that a tree knows by another
   * encoding.
   */
  public void check(Dimension field) throws IOException {
    for (LeafReaderContext leaf : leaves()) {
      SegmentAccess.of(leaf.reader()).checkReadable(field);
    }
  }

  private synchronized Weight weight() throws IOException {
    if (weight == null) {
      weight = searcher.createWeight(query.get(), ScoreMode.COMPLETE_NO_SCORES, 1);
    }
    return weight;
  }

  /** Feeds all hits of a segment to a collector. */
  void visit(LeafReaderContext leaf, LeafCollector collector) throws IOException {
    BulkScorer scorer = weight().bulkScorer(leaf);
    Bits live = leaf.reader().getLiveDocs();
    for (int doc = 0; scorer != null && doc < leaf.reader().maxDoc(); checkTime()) {
      long end = manner.checkTime == null ? DocIdSetIterator.NO_MORE_DOCS : (long) doc + WINDOW;
      doc = scorer.score(collector, live, doc, (int) Math.min(end, DocIdSetIterator.NO_MORE_DOCS));
    }
  }

  /** Notes that a tree describes a segment. */
  void described() {
    manner.observer.accept(Route.DESCRIBED);
  }

  /**
   * For a segment that a tree describes: feeds a collector the selected points, and the hits that
   * have several points. The collector is made only if there are any.
   */
  void visitRest(TreeRegion region, List<Selection> selected, IOSupplier<LeafCollector> collector)
      throws IOException {
    described();
    Hits hits =
        Listing.with(region, selected.stream().filter(points -> points.points() > 0).toList());
    if (hits.iterator().cost() > 0) {
      LeafCollector target = collector.get();
      for (long doc = 0; doc < region.reader().maxDoc(); doc += WINDOW) {
        checkTime();
        Listing.collect(
            hits,
            region.reader().getLiveDocs(),
            target,
            (int) doc,
            (int) Math.min(doc + WINDOW, region.reader().maxDoc()));
      }
    }
  }

  /** The number of hits. */
  public int count() throws IOException {
    AtomicInteger total = new AtomicInteger();
    forEach(
        leaf -> {
          int count = count(leaf);
          if (count < 0) {
            TotalHitCountCollector counter = new TotalHitCountCollector();
            visit(leaf, counter.getLeafCollector(leaf));
            count = counter.getTotalHits();
          }
          total.addAndGet(count);
        });
    return total.get();
  }

  private int count(LeafReaderContext leaf) throws IOException {
    Plan plan = countingPlan(leaf);
    return plan != null ? count(plan) : weight().count(leaf);
  }

  /** The number of a segment's hits if its tree counts them, and else -1. */
  public int countInTree(LeafReaderContext leaf) throws IOException {
    Plan plan = countingPlan(leaf);
    return plan == null ? -1 : count(plan);
  }

  /** The number of hits if trees count every segment, and else -1. */
  public int countInTrees() throws IOException {
    List<Plan> plans = new ArrayList<>();
    for (LeafReaderContext leaf : leaves()) {
      Plan plan = countingPlan(leaf);
      if (plan == null) {
        return -1;
      }
      plans.add(plan);
    }
    int total = 0;
    for (Plan plan : plans) {
      total += count(plan);
    }
    return total;
  }

  /** The plan by which a tree counts a segment, or null. */
  @Nullable Plan countingPlan(LeafReaderContext leaf) throws IOException {
    Plan plan = region == null ? null : TreeChoice.of(leaf.reader(), region);
    return plan instanceof Plan.Beyond || (plan instanceof TreePlan tree && !tree.countsSlowly())
        ? plan
        : null;
  }

  /** Notes that a tree counts a segment. */
  void counted() {
    manner.observer.accept(Route.TREE);
  }

  int count(Plan plan) throws IOException {
    counted();
    return plan instanceof TreePlan tree ? Listing.count(tree.region()) : 0;
  }

  /** Whether there is a hit. */
  public boolean any() throws IOException {
    for (LeafReaderContext leaf : leaves()) {
      checkTime();
      int count = count(leaf);
      if (count > 0 || (count < 0 && hasHit(leaf))) {
        return true;
      }
    }
    return false;
  }

  private boolean hasHit(LeafReaderContext leaf) throws IOException {
    try {
      visit(
          leaf,
          new Values() {
            @Override
            public void collect(int doc) {
              throw new CollectionTerminatedException();
            }
          });
      return false;
    } catch (CollectionTerminatedException found) {
      return true;
    }
  }
}
