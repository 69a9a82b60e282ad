package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.codec.FieldStats;
import io.github.rangetree.internal.plan.Plan;
import io.github.rangetree.internal.plan.TreePlan;
import io.github.rangetree.internal.segment.TreeRegion;
import io.github.rangetree.internal.tree.RangeTree;
import io.github.rangetree.internal.tree.RankSpace;
import io.github.rangetree.internal.tree.Selection;
import io.github.rangetree.internal.value.FieldValues;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.util.ArrayUtil;
import org.jspecify.annotations.Nullable;

/** The hits of one segment that have each value of a field, and those that have none. */
final class SegmentTerms {
  /** Reading one key from a measure's column, in nanoseconds. */
  private static final double COLUMN_KEY = 2;

  private static final int DENSE_NUMBERS = 1 << 14;

  final KeyCounts counts;
  int missing;

  private final Scope scope;
  private final LeafReaderContext leaf;
  private final Dimension field;

  private SegmentTerms(Scope scope, LeafReaderContext leaf, Dimension field, KeyCounts counts) {
    this.scope = scope;
    this.leaf = leaf;
    this.field = field;
    this.counts = counts;
  }

  /** Counts a segment; null if it has no hits. */
  static @Nullable SegmentTerms of(Scope scope, LeafReaderContext leaf, Dimension field)
      throws IOException {
    Plan plan = scope.plan(leaf, null, field);
    if (plan instanceof Plan.Beyond) {
      return null;
    }
    SegmentTerms terms =
        new SegmentTerms(scope, leaf, field, emptyCounts(leaf.reader(), field, plan));
    // A column holds floats as doubles.
    boolean widened =
        Keys.isFloating(field.encoding()) && Keys.pointBytes(field.encoding()) == Float.BYTES;
    if (plan instanceof TreePlan tree && scope.describes(tree, terms.workByEdges(tree))) {
      terms.countByEdges(tree);
    } else if (!widened
        && scope.plan(leaf, field) instanceof TreePlan tree
        && scope.describes(tree, tree.descent() + COLUMN_KEY * tree.hits())) {
      terms.countColumn(tree);
    } else {
      scope.visit(leaf, terms.visitor());
    }
    return terms;
  }

  private static KeyCounts emptyCounts(LeafReader reader, Dimension field, @Nullable Plan plan)
      throws IOException {
    if (plan instanceof TreePlan tree) {
      FieldStats keys = tree.region().trees().stats(tree.region().trees().indexOf(field));
      if (Long.compareUnsigned(keys.max() - keys.min(), DENSE_NUMBERS) < 0) {
        return new KeyCounts(keys.min(), keys.max());
      }
    }
    return Keys.isKeyword(field)
        ? new KeyCounts(0, DocValues.getSortedSet(reader, field.field()).getValueCount() - 1)
        : new KeyCounts();
  }

  private double workByEdges(TreePlan plan) {
    TreeRegion.Located single = Scope.single(plan);
    int dim = plan.region().trees().indexOf(field);
    int distinct = single.tree().summary(dim).distinct();
    if (distinct > KeyCounts.LIMIT / 16) {
      return Double.POSITIVE_INFINITY;
    }
    double share =
        (single.ranks().to(dim) - single.ranks().from(dim)) / (double) single.tree().size();
    return plan.descent()
        + 5.0 * distinct
        + single.tree().expectedWork(single.ranks(), dim, share * distinct);
  }

  /** Each key's first rank is an edge, so one descent counts them all. */
  private void countByEdges(TreePlan plan) throws IOException {
    RangeTree tree = Scope.single(plan).tree();
    int dim = plan.region().trees().indexOf(field);
    RankSpace.Distinct all = tree.distinct(dim);
    int[] pieces =
        tree.count(Scope.single(plan).ranks(), dim, all.starts(), plan.region().deletions(tree));
    missing += pieces[0];
    for (int i = 0; i < all.keys().length; i++) {
      if (pieces[i + 1] > 0) {
        counts.add(all.keys()[i], pieces[i + 1]);
      }
    }
    scope.visitRest(plan.region(), List.of(), this::visitor);
  }

  private void countColumn(TreePlan plan) throws IOException {
    TreeRegion region = plan.region();
    TreeRegion.Located single = Scope.single(plan);
    int measure = region.trees().group().measures().indexOf(field);
    missing += region.count(single);
    LongConsumer tally =
        key -> {
          counts.add(key, 1);
          missing--;
        };
    Selection rest =
        single.tree().read(single.ranks(), measure, tally, region.deletions(single.tree()));
    missing -= rest.points();
    scope.visitRest(region, List.of(rest), this::visitor);
  }

  private Values visitor() throws IOException {
    NumericDocValues single = Values.plain(leaf.reader(), field);
    if (single != null) {
      return new Values() {
        @Override
        public void collect(int doc) throws IOException {
          if (single.advanceExact(doc)) {
            counts.add(single.longValue(), 1);
          } else {
            missing++;
          }
        }
      };
    }
    SortedNumericDocValues values = FieldValues.of(leaf.reader(), field);
    return new Values() {
      private long[] keys = new long[1];

      @Override
      public void collect(int doc) throws IOException {
        int count = values.advanceExact(doc) ? values.docValueCount() : 0;
        missing += count == 0 ? 1 : 0;
        keys = ArrayUtil.growNoCopy(keys, count);
        for (int i = 0; i < count; i++) {
          keys[i] = Keys.ofDocValue(field.encoding(), values.nextValue());
        }
        if (count > 1 && !Keys.isKeyword(field)) {
          // Longitudes and raw NaNs come in another order than their keys.
          Arrays.sort(keys, 0, count);
        }
        for (int i = 0; i < count; i++) {
          if (i == 0 || keys[i] != keys[i - 1]) {
            counts.add(keys[i], 1);
          }
        }
      }
    };
  }
}
