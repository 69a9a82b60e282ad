package io.github.rangetree.internal.plan;

import io.github.rangetree.FieldGroup;
import io.github.rangetree.Route;
import io.github.rangetree.SegmentPlan;
import io.github.rangetree.internal.region.Range;
import java.io.IOException;
import java.util.List;

/** What a segment can do for a box, before anything is known about the consumer. */
public interface Plan {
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

  
}
