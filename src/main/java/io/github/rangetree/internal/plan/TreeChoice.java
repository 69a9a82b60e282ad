package io.github.rangetree.internal.plan;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.Route;
import io.github.rangetree.internal.codec.GroupTrees;
import io.github.rangetree.internal.codec.SegmentGroups;
import io.github.rangetree.internal.region.Clause;
import io.github.rangetree.internal.region.Range;
import io.github.rangetree.internal.segment.SegmentAccess;
import io.github.rangetree.internal.segment.TreeBox;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SegmentReader;
import org.jspecify.annotations.Nullable;

/** Matches the ranges of a box against the groups of a segment. */
public final class TreeChoice {
  private final LeafReader reader;
  private final List<Range> ranges;
  private final SegmentAccess access;
  private @Nullable String refusal;

  private TreeChoice(LeafReader reader, List<Range> ranges) {
    this.reader = reader;
    this.ranges = ranges;
    this.access = new SegmentAccess(reader);
  }

  /**
   * Picks the tree that covers the most ranges, and among those the one with the fewest fields.
   *
   * @throws IllegalArgumentException if a range's encoding differs from a tree's
   */
  public static Plan of(LeafReader reader, List<Range> ranges) throws IOException {
    return of(reader, ranges, group -> true);
  }

  /** The same among the suitable groups. */
  public static Plan of(LeafReader reader, List<Range> ranges, Predicate<FieldGroup> suitable) throws IOException {
    return new TreeChoice(reader, ranges).plan(suitable);
  }

  private Plan plan(Predicate<FieldGroup> suitable) throws IOException {
    List<GroupTrees> groups = List.of();
    for (Range range : ranges) {
      FieldInfo field = reader.getFieldInfos().fieldInfo(range.field());
      if (field == null) {
        return new Plan.NoTree(Route.NO_VALUES, "no document has field \"" + range.field() + "\"");
      }
      if (groups.isEmpty()) {
        groups = access.groupsVia(range.field());
      }
      if (field.getDocValuesGen() != -1 && SegmentGroups.isRouted(field)) {
        refusal = SegmentAccess.updated(field.name);
      }
    }
    GroupTrees best = null;
    List<Range> covered = List.of();
    for (GroupTrees group : groups) {
      List<Range> candidate = suitable.test(group.group()) ? covered(group) : List.of();
      if (candidate.size() > covered.size()
          || (best != null && candidate.size() == covered.size() && dims(group) < dims(best))) {
        best = group;
        covered = candidate;
      }
    }
    SegmentReader segment = access.segment();
    if (segment == null) {
      return fallback("the reader is not a segment, or a wrapper may change its documents");
    }
    // One range of several is what Lucene's own conjunction is made of.
    if (best == null || covered.size() < Math.min(2, ranges.size())) {
      return fallback(refusal != null ? refusal : "the segment has no tree over these fields");
    }
    if (covered.size() == ranges.size()) {
      return new TreePlan(new TreeBox(reader, segment, best, ranges));
    }
    List<Range> rest = new ArrayList<>(ranges);
    rest.removeAll(covered);
    return new Plan.Split(best.group(), covered, rest);
  }

  private static Plan fallback(String reason) {
    return new Plan.NoTree(Route.FALLBACK, reason);
  }

  private static int dims(GroupTrees group) {
    return group.group().dimensions().size();
  }

  private List<Range> covered(GroupTrees group) throws IOException {
    List<Range> covered = new ArrayList<>(ranges.size());
    int bounded = 0;
    for (Range range : ranges) {
      int dim = group.indexOf(range.field());
      if (dim < 0 || !fits(range, group, dim)) {
        continue;
      }
      // Two ranges on a multi-valued field may be met by different values, so by different points.
      if ((bounded >>> dim & 1) == 0 || !group.stats(dim).multiValued()) {
        bounded |= 1 << dim;
        covered.add(range);
      }
    }
    return covered;
  }

  private boolean fits(Range range, GroupTrees group, int dim) throws IOException {
    Dimension declared = group.group().dimensions().get(dim);
    String problem = group.problem();
    if (problem == null && declared.encoding() != range.dimension().encoding()) {
      problem = SegmentGroups.otherEncoding(range.dimension(), group.group(), declared);
      if (range.stock() == null) {
        throw new IllegalArgumentException(problem);
      }
    }
    Clause stock = range.stock();
    if (problem == null
        && stock != null
        && !stock.canRead(reader.getFieldInfos().fieldInfo(range.field()))) {
      problem = "field \"" + range.field() + "\" lacks the points that the query reads";
    }
    if (problem == null) {
      problem = access.refusal(group, dim);
    }
    refusal = problem != null ? problem : refusal;
    return problem == null;
  }
}
