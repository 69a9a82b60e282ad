package io.github.rangetree.internal.plan;

import io.github.rangetree.FieldGroup;
import io.github.rangetree.Route;
import io.github.rangetree.SegmentPlan;
import io.github.rangetree.internal.codec.FieldStats;
import io.github.rangetree.internal.region.Clause;
import io.github.rangetree.internal.region.Range;
import io.github.rangetree.internal.segment.TreeBox;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One group's trees cover the whole box. */
public final class TreePlan implements Plan {
  private final TreeBox box;
  private @Nullable Outlook outlook;

  public TreePlan(TreeBox box) {
    this.box = box;
  }

  /** The box in the trees. */
  public TreeBox box() {
    return box;
  }

  /** What the choice of a route rests on. */
  public Outlook outlook() {
    if (outlook == null) {
      int maxDoc = box.reader().maxDoc();
      int overflow = box.trees().overflow();
      double points = expectedPoints(box.single()) + expectedPoints(box.multi()) + overflow;
      long hits = (long) Math.min(maxDoc, Math.ceil(points));
      List<Outlook.Width> clauses = new ArrayList<>(box.ranges().size());
      for (Range range : box.ranges()) {
        clauses.add(asClause(range));
      }
      outlook =
          new Outlook(
              maxDoc,
              box.run().length(),
              hits,
              box.hasEveryDocument() ? Math.min(hits, maxDoc - hits) : hits,
              expectedWork(box.single()) + expectedWork(box.multi()) + overflow * Costs.OVERFLOW_CHECK,
              clauses,
              LineCosts.WORDWISE);
    }
    return outlook;
  }

  private static double expectedPoints(TreeBox.@Nullable Located box) {
    return box == null ? 0 : box.tree().expectedPoints(box.ranks());
  }

  private static double expectedWork(TreeBox.@Nullable Located box) {
    return box == null ? 0 : box.tree().expectedWork(box.ranks());
  }

  private Outlook.Width asClause(Range range) {
    long width = box.width(range);
    Clause stock = range.stock();
    boolean docValues = stock == null || stock.docValues();
    if (!range.hasPoints(box.reader().getFieldInfos().fieldInfo(range.field()))) {
      return new Outlook.Width(width, -1, docValues);
    }
    if (docValues && range.field().equals(box.run().field())) {
      return new Outlook.Width(width, 0, false);
    }
    // If every document has one value, Lucene reads the misses of a wide range instead.
    FieldStats stats = box.trees().stats(box.trees().indexOf(range.field()));
    boolean dense = stats.docs() == box.reader().maxDoc() && !stats.multiValued();
    return new Outlook.Width(width, dense ? Math.min(width, stats.docs() - width) : width, docValues);
  }

  /** Whether so many descents are cheaper than reading a value of every hit. */
  public boolean describingWins(long descents) throws IOException {
    TreeBox.Located single = box.single();
    // Correlated fields can have far more hits than expected, and one count is cheap beside many.
    return Costs.describingWins(outlook(), descents, outlook().hits())
        || (single != null && Costs.describingWins(outlook(), descents, single.tree().count(single.ranks())));
  }

  @Override
  public SegmentPlan describe() {
    FieldGroup group = box.trees().group();
    return Costs.stepAside(outlook(), Costs.NO_LEAD, Demand.ALL) != null
        ? new SegmentPlan(Route.NARROW_RANGE, group, "Lucene's own clauses read fewer documents")
        : new SegmentPlan(Route.TREE, group, "the tree of group \"" + group.name() + "\" answers");
  }
}
