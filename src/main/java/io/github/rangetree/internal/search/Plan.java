package io.github.rangetree.internal.search;

import io.github.rangetree.FieldGroup;
import io.github.rangetree.Route;
import io.github.rangetree.SegmentPlan;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import org.apache.lucene.index.LeafReader;

/** What a segment can do for a box, before anything is known about the consumer. */
public sealed interface Plan permits Plan.NoTree, Plan.Split, TreeBox {
  /** The route for all hits, and its reason. */
  SegmentPlan describe() throws IOException;

  /** No tree helps: the route is {@code FALLBACK} or {@code NO_VALUES}. */
  record NoTree(Route route, String reason) implements Plan {
    @Override
    public SegmentPlan describe() {
      return new SegmentPlan(route, null, reason);
    }
  }

  /** A tree covers some of the ranges, and the rest form a box of their own. */
  record Split(FieldGroup group, List<Range> covered, List<Range> rest) implements Plan {
    @Override
    public SegmentPlan describe() {
      String reason = "the tree of group \"" + group.name() + "\" answers " + covered;
      return new SegmentPlan(Route.TREE, group, reason + ", intersected with " + rest);
    }
  }

  /**
   * Picks the tree that covers the most ranges, and among those the one with the fewest fields.
   *
   * @throws IllegalArgumentException if a range's encoding differs from a tree's
   */
  static Plan of(LeafReader reader, List<Range> ranges) throws IOException {
    return of(reader, ranges, group -> true);
  }

  /** The same among the suitable groups. */
  static Plan of(LeafReader reader, List<Range> ranges, Predicate<FieldGroup> suitable)
      throws IOException {
    return new TreeChoice(reader, ranges).plan(suitable);
  }
}
