package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.hits.Listing;
import io.github.rangetree.internal.plan.Plan;
import io.github.rangetree.internal.plan.TreePlan;
import io.github.rangetree.internal.segment.TreeRegion;
import io.github.rangetree.internal.tree.Deletions;
import io.github.rangetree.internal.tree.RangeTree;
import io.github.rangetree.internal.tree.RankRegion;
import io.github.rangetree.internal.tree.Selection;
import io.github.rangetree.internal.tree.Total;
import io.github.rangetree.internal.value.FieldValues;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.search.DocIdSetIterator;

/** The documents in each bucket of an axis, and the total of a measure over them. */
public final class BucketTotals {
  /** Buckets in the keys of one segment, which for a keyword differ from another's. */
  public interface Axes {
    /** The buckets. */
    Axis of(LeafReader segment) throws IOException;
  }

  private final Dimension measure;
  private final int[] counts;
  private final Total[] totals;

  private BucketTotals(Dimension measure, int buckets) {
    this.measure = measure;
    this.counts = new int[buckets];
    this.totals = Totals.empty(measure, buckets);
  }

  /** Adds up a measure in so many buckets of a field. */
  public static BucketTotals of(
      Scope scope, Dimension field, Axes axes, int buckets, Dimension measure) throws IOException {
    BucketTotals all = new BucketTotals(measure, buckets);
    scope.forEach(
        leaf -> {
          Plan plan = scope.plan(leaf, measure, field);
          if (plan instanceof Plan.Beyond) {
            return;
          }
          Axis axis = axes.of(leaf.reader());
          BucketTotals own = new BucketTotals(measure, buckets);
          if (plan instanceof TreePlan tree
              && scope.describes(tree, 2 * BucketCounts.work(tree, axis))) {
            own.describe(scope, leaf, tree, axis);
          } else {
            scope.visit(leaf, own.visitor(leaf, axis, true));
          }
          all.add(own);
        });
    return all;
  }

  /** The documents of a bucket. */
  public int count(int bucket) {
    return counts[bucket];
  }

  /** The measure's total over them. */
  public Total total(int bucket) {
    return totals[bucket];
  }

  private synchronized void add(BucketTotals other) {
    for (int bucket = 0; bucket < counts.length; bucket++) {
      counts[bucket] += other.counts[bucket];
      totals[bucket].add(other.totals[bucket]);
    }
  }

  private void describe(Scope scope, LeafReaderContext leaf, TreePlan plan, Axis axis)
      throws IOException {
    TreeRegion region = plan.region();
    RangeTree tree = Scope.single(plan).tree();
    RankRegion ranks = Scope.single(plan).ranks();
    Deletions deletions = region.deletions(tree);
    int dim = region.trees().indexOf(axis.field);
    int[] edges = tree.ranksOf(dim, axis.edges);
    axis.fold(tree.count(ranks, dim, edges, deletions), counts, 0);
    Total[] pieces = Totals.empty(measure, axis.pieces());
    Selection rest =
        tree.sum(
            ranks,
            dim,
            edges,
            region.trees().group().measures().indexOf(measure),
            pieces,
            deletions);
    for (int bucket = 0; bucket < axis.size(); bucket++) {
      for (int piece = axis.from(bucket); piece < axis.to(bucket); piece++) {
        totals[bucket].add(pieces[piece]);
      }
    }
    scope.visitRest(region, List.of(), () -> visitor(leaf, axis, true));
    if (rest.points() > 0) {
      // The tree has counted these, and lacks only their values.
      Listing.collect(
          Listing.only(region, rest),
          null,
          visitor(leaf, axis, false),
          0,
          DocIdSetIterator.NO_MORE_DOCS);
    }
  }

  private Values visitor(LeafReaderContext leaf, Axis axis, boolean counting) throws IOException {
    Axis.Finder finder = axis.new Finder(leaf.reader());
    SortedNumericDocValues values = FieldValues.of(leaf.reader(), measure);
    Dimension.Encoding encoding = measure.encoding();
    return new Values() {
      @Override
      public void collect(int doc) throws IOException {
        int buckets = finder.find(doc);
        for (int i = 0; counting && i < buckets; i++) {
          counts[finder.found[i]]++;
        }
        for (int left = buckets > 0 && values.advanceExact(doc) ? values.docValueCount() : 0;
            left > 0;
            left--) {
          long key = Keys.widen(encoding, Keys.ofDocValue(encoding, values.nextValue()));
          for (int i = 0; i < buckets; i++) {
            totals[finder.found[i]].add(key);
          }
        }
      }
    };
  }
}
