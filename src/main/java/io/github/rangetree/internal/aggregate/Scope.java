package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.Route;
import io.github.rangetree.internal.codec.GroupTrees;
import io.github.rangetree.internal.codec.SegmentGroups;
import io.github.rangetree.internal.hits.BoxWeight;
import io.github.rangetree.internal.hits.Listing;
import io.github.rangetree.internal.plan.TreeChoice;
import io.github.rangetree.internal.plan.TreePlan;
import io.github.rangetree.internal.region.Range;
import io.github.rangetree.internal.segment.LiveCounter;
import io.github.rangetree.internal.segment.SegmentAccess;
import io.github.rangetree.internal.segment.TreeBox;
import io.github.rangetree.internal.tree.Selection;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.lucene.index.FieldInfo;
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
import org.jspecify.annotations.Nullable;

/** The hits that are aggregated: a query on a searcher, and its box if it is nothing but one. */
public final class Scope {
  private final IndexSearcher searcher;
  private final Weight weight;
  private final @Nullable Weight uncached;
  private final List<Range> ranges;
  private final Consumer<Route> observer;
  private final boolean alwaysDescribe;

  /**
   * The ranges are empty unless the query, which is rewritten, is a box.
   *
   * @param alwaysDescribe ignores the costs, so that tests reach the trees of small segments
   */
  public Scope(
      IndexSearcher searcher,
      Query query,
      List<Range> ranges,
      Consumer<Route> observer,
      boolean alwaysDescribe)
      throws IOException {
    this.alwaysDescribe = alwaysDescribe;
    this.searcher = searcher;
    this.weight = searcher.createWeight(query, ScoreMode.COMPLETE_NO_SCORES, 1);
    this.uncached =
        ranges.isEmpty() ? null : query.createWeight(searcher, ScoreMode.COMPLETE_NO_SCORES, 1);
    this.ranges = ranges;
    this.observer = observer;
  }

  List<LeafReaderContext> leaves() {
    return searcher.getIndexReader().leaves();
  }

  /** The box in a tree that has the given dimensions, or null if the hits must be visited. */
  @Nullable TreeBox tree(LeafReaderContext leaf, Dimension... dimensions) throws IOException {
    return tree(leaf, group -> group.dimensions().containsAll(List.of(dimensions)), dimensions);
  }

  /**
   * The box in a tree of a suitable group, if the reader shows these fields as the tree knows them.
   */
  @Nullable TreeBox tree(
      LeafReaderContext leaf, Predicate<FieldGroup> suitable, Dimension... fields)
      throws IOException {
    if (ranges.isEmpty() || !(TreeChoice.of(leaf.reader(), ranges, suitable) instanceof TreePlan plan)) {
      return null;
    }
    TreeBox box = plan.box();
    SegmentAccess access = new SegmentAccess(leaf.reader());
    for (Dimension field : fields) {
      if (access.refusal(field.field()) != null) {
        return null;
      }
    }
    return box.single() == null ? null : box;
  }

  /** Whether so many descents are cheaper than reading a value of every hit. */
  boolean describes(TreeBox box, long descents) throws IOException {
    return alwaysDescribe || new TreePlan(box).describingWins(descents);
  }

  /**
   * A counter if so many counts are cheaper than that; null if the caller should visit the hits.
   */
  @Nullable LiveCounter counter(TreeBox box, long counts) throws IOException {
    return describes(box, box.reader().hasDeletions() ? 2 * counts : counts)
        ? LiveCounter.of(box)
        : null;
  }

  /** Whether some segment has the box in a tree with this dimension. */
  public boolean hasTreeOver(Dimension field) throws IOException {
    for (LeafReaderContext leaf : leaves()) {
      if (tree(leaf, field) != null) {
        return true;
      }
    }
    return false;
  }

  /** Refuses a field that is not numeric, or that a tree knows by another encoding. */
  public void check(Dimension field) throws IOException {
    for (LeafReaderContext leaf : leaves()) {
      FieldInfo info = leaf.reader().getFieldInfos().fieldInfo(field.field());
      if (info != null && !Keys.hasNumericDocValues(info)) {
        throw new IllegalArgumentException(SegmentGroups.notNumeric(info));
      }
      for (GroupTrees trees : new SegmentAccess(leaf.reader()).groupsVia(field.field())) {
        for (Dimension declared : SegmentGroups.fields(trees.group())) {
          if (declared.field().equals(field.field()) && !declared.equals(field)) {
            throw new IllegalArgumentException(
                SegmentGroups.otherEncoding(field, trees.group(), declared));
          }
        }
      }
    }
  }

  /** Feeds all hits of a segment to a collector. */
  void visit(LeafReaderContext leaf, LeafCollector collector) throws IOException {
    BulkScorer scorer = weight.bulkScorer(leaf);
    if (scorer != null) {
      scorer.score(collector, leaf.reader().getLiveDocs(), 0, DocIdSetIterator.NO_MORE_DOCS);
    }
  }

  /**
   * For a segment that a tree describes: feeds a collector the selected points, and the hits that
   * have several points. Returns how many documents that were.
   */
  int visitRest(TreeBox box, List<Selection> selected, LeafCollector collector) throws IOException {
    observer.accept(Route.DESCRIBED);
    return Listing.collect(box, selected, collector);
  }

  /** The number of hits. Like all aggregates, and unlike the searcher's, it has no time-out. */
  public int count() throws IOException {
    int total = 0;
    for (LeafReaderContext leaf : leaves()) {
      int count = count(leaf);
      if (count >= 0) {
        total += count;
      } else {
        TotalHitCountCollector counter = new TotalHitCountCollector();

        visit(leaf, counter.getLeafCollector(leaf));
        total += counter.getTotalHits();
      }
    }
    return total;
  }

  private int count(LeafReaderContext leaf) throws IOException {
    return uncached instanceof BoxWeight box ? box.countWhole(leaf) : weight.count(leaf);
  }

  /** Whether there is a hit. */
  public boolean any() throws IOException {
    for (LeafReaderContext leaf : leaves()) {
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
