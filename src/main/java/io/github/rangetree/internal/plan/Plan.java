package io.github.rangetree.internal.plan;

import io.github.rangetree.FieldGroup;
import io.github.rangetree.Route;
import io.github.rangetree.SegmentPlan;
import io.github.rangetree.internal.region.Conjunction;
import java.io.IOException;

/** What a segment can do for a region, before anything is known about the consumer. */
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

  /** A group's trees have no value that some required condition asks for. */
  record Beyond(FieldGroup group) implements Plan {
    @Override
    public SegmentPlan describe() {
      return new SegmentPlan(
          Route.TREE, group, "the tree of group \"" + group.name() + "\" answers");
    }
  }

  /** A tree covers some of the parts, and the rest form a region of their own. */
  record Split(FieldGroup group, Conjunction covered, Conjunction rest) implements Plan {
    @Override
    public SegmentPlan describe() {
      String reason = "the tree of group \"" + group.name() + "\" answers " + covered.parts();
      return new SegmentPlan(Route.TREE, group, reason + ", intersected with " + rest.parts());
    }
  }
}
