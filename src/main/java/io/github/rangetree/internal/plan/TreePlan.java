package io.github.rangetree.internal.plan;

import io.github.rangetree.FieldGroup;
import io.github.rangetree.Route;
import io.github.rangetree.SegmentPlan;
import io.github.rangetree.internal.codec.FieldStats;
import io.github.rangetree.internal.region.Clause;
import io.github.rangetree.internal.region.Place;
import io.github.rangetree.internal.region.Range;
import io.github.rangetree.internal.region.Region;
import io.github.rangetree.internal.region.TermSet;
import io.github.rangetree.internal.segment.LineSegment;
import io.github.rangetree.internal.segment.SegmentAccess;
import io.github.rangetree.internal.segment.TreeRegion;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.FieldInfo;
import org.jspecify.annotations.Nullable;

/** One group's trees cover the whole region. */
public final class TreePlan implements Plan {
  /** Lucene steps through the postings of up to so many terms, and reads more into a bit set. */
  private static final int STEPPED_TERMS = 16;

  private final TreeRegion region;
  private @Nullable Outlook outlook;

  TreePlan(TreeRegion region) {
    this.region = region;
  }

  /** The region in the trees. */
  public TreeRegion region() {
    return region;
  }

  /** About the number of hits. */
  public long hits() {
    double points =
        expectedPoints(region.single())
            + expectedPoints(region.multi())
            + region.trees().overflow();
    return (long) Math.min(region.reader().maxDoc(), Math.ceil(points));
  }

  /** Rough nanoseconds to find them. */
  public double descent() {
    double checked =
        region.trees().overflow()
            + (region.multiIsExact() ? 0 : expectedPoints(region.multi()) / 4);
    return expectedWork(region.single())
        + expectedWork(region.multi())
        + checked * Costs.OVERFLOW_CHECK;
  }

  /** What the choice of a route rests on. */
  public Outlook outlook() throws IOException {
    if (outlook == null) {

      List<Outlook.Width> clauses = new ArrayList<>(region.parts().size());
      for (Region part : region.parts()) {
        clauses.add(asClause(part));
      }
      outlook = outlook(hits(), clauses);
    }
    return outlook;
  }

  /** The same with the points counted. */
  Outlook countedOutlook() throws IOException {
    TreeRegion.Located single = region.single();
    double error =
        single == null ? 0 : single.tree().count(single.ranks()) - expectedPoints(single);
    return outlook(
        Math.max(0, Math.min(region.reader().maxDoc(), hits() + (long) error)),
        outlook().clauses());
  }

  private Outlook outlook(long hits, List<Outlook.Width> clauses) {
    int maxDoc = region.reader().maxDoc();
    long listed = region.hasEveryDocument() ? Math.min(hits, maxDoc - hits) : hits;
    return new Outlook(
        maxDoc, region.run().length(), hits, listed, descent(), clauses, LineCosts.WORDWISE);
  }

  /** Whether Lucene's clauses, led by a narrow one, count faster than the tree. */
  public boolean countsSlowly() throws IOException {
    return Costs.isDear(descent()) && Costs.narrowRangeWins(outlook(), false);
  }

  /**
   * How many documents to check in search of the first few of so many hits, before listing them.
   */
  public long checksForFirst(int wanted, long hits) {
    return Costs.checksForFirst(wanted, region.run().length(), hits, descent());
  }

  /** The rough nanoseconds of reading a value of every hit. */
  public double visiting(long hits) {
    return descent() + Costs.visiting(hits, region.reader().maxDoc());
  }

  private static double expectedPoints(TreeRegion.@Nullable Located part) {
    return part == null ? 0 : part.tree().expectedPoints(part.ranks());
  }

  private static double expectedWork(TreeRegion.@Nullable Located part) {
    return part == null ? 0 : part.tree().expectedWork(part.ranks());
  }

  private Outlook.Width asClause(Region part) throws IOException {
    if (part instanceof Region.Not not) {
      Outlook.Width inner = asClause(not.part());
      return new Outlook.Width(inner.matches(), inner.indexed(), inner.access(), true);
    }
    long width = region.width(part);
    if (part instanceof Region.Condition condition) {
      return asClause(condition, width);
    }
    if (part instanceof Place place) {
      return asClause(place.latitude(), width);
    }
    long indexed = 0;
    Outlook.Access access = Outlook.Access.STEPS;
    for (Region inner : part.parts()) {
      Outlook.Width clause = asClause(inner);
      indexed += clause.indexed();
      access = clause.access().compareTo(access) < 0 ? clause.access() : access;
    }
    return new Outlook.Width(width, indexed, access, false);
  }

  private Outlook.Width asClause(Region.Condition condition, long width) throws IOException {
    SegmentAccess.Field field = region.access().field(condition.dimension());
    FieldInfo info = field.info();
    FieldStats stats = field.stats();
    if (info == null || stats == null) {
      return new Outlook.Width(0, 0, Outlook.Access.STEPS, false);
    }
    Clause stock = condition.stock();
    boolean docValues = stock == null || stock.docValues();
    Outlook.Access reads = docValues ? Outlook.Access.EITHER : Outlook.Access.READS;
    Outlook.Access access =
        switch (Clause.indexOf(condition.dimension(), stock, info)) {
          case PRESENCE -> Outlook.Access.STEPS;
          case POSTINGS ->
              condition instanceof TermSet set && set.members().size() <= STEPPED_TERMS
                  ? Outlook.Access.STEPS
                  : reads;
          case POINTS -> reads;
          case NONE ->
              stats.followsDocs() && LineSegment.hasSkipper(info)
                  ? Outlook.Access.STEPS
                  : Outlook.Access.CHECKS;
        };
    if (access == Outlook.Access.EITHER && condition.field().equals(region.run().field())) {
      return new Outlook.Width(width, 0, Outlook.Access.READS, false);
    }
    // If every document has one value, Lucene reads the misses of a wide range instead.
    boolean inverts =
        condition instanceof Range
            && stats.docs() == region.reader().maxDoc()
            && !stats.multiValued();
    long indexed =
        access == Outlook.Access.STEPS
            ? 0
            : inverts ? Math.min(width, stats.docs() - width) : width;
    return new Outlook.Width(width, indexed, access, false);
  }

  @Override
  public SegmentPlan describe() throws IOException {
    FieldGroup group = region.trees().group();
    return Costs.stepAside(outlook(), Costs.NO_LEAD, Demand.ALL) != null
        ? new SegmentPlan(Route.NARROW_RANGE, group, "Lucene's own clauses read fewer documents")
        : new Plan.Beyond(group).describe();
  }
}
