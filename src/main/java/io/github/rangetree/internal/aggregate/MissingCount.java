package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.plan.Plan;
import io.github.rangetree.internal.plan.TreePlan;
import io.github.rangetree.internal.segment.TreeRegion;
import io.github.rangetree.internal.tree.RangeTree;
import io.github.rangetree.internal.tree.RankRegion;
import io.github.rangetree.internal.value.FieldValues;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedNumericDocValues;

/** Counts the hits that have no value of a field. */
public final class MissingCount {
  private MissingCount() {}

  /** The count. */
  public static int of(Scope scope, Dimension field) throws IOException {
    AtomicInteger all = new AtomicInteger();
    scope.forEach(
        leaf -> {
          int[] count = new int[1];
          Plan plan = scope.plan(leaf, null, field);
          if (plan instanceof TreePlan tree) {
            RangeTree points = Scope.single(tree).tree();
            int dim = tree.region().trees().indexOf(field);
            RankRegion lowest =
                Scope.single(tree).ranks().cut(dim, 0, points.summary(dim).missing());
            count[0] = tree.region().count(new TreeRegion.Located(points, lowest));
            scope.visitRest(tree.region(), List.of(), () -> counter(leaf, field, count));
          } else if (!(plan instanceof Plan.Beyond)) {
            scope.visit(leaf, counter(leaf, field, count));
          }
          all.addAndGet(count[0]);
        });
    return all.get();
  }

  private static Values counter(LeafReaderContext leaf, Dimension field, int[] count)
      throws IOException {
    SortedNumericDocValues values = FieldValues.of(leaf.reader(), field);
    return new Values() {
      @Override
      public void collect(int doc) throws IOException {
        count[0] += values.advanceExact(doc) ? 0 : 1;
      }
    };
  }
}
