package io.github.rangetree.internal.hits;

import io.github.rangetree.Route;
import io.github.rangetree.internal.plan.Demand;
import io.github.rangetree.internal.plan.Plan;
import io.github.rangetree.internal.plan.TreeChoice;
import io.github.rangetree.internal.region.Conjunction;
import java.io.IOException;
import java.util.function.Consumer;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/**
 * What a weight needs of a box query.
 *
 * @param region what a hit must lie in
 * @param stock the query that the box replaced, or null
 * @param observer told each route that is taken
 * @param nested null unless the box is a clause of a fused query, whose weight chooses the tree for
 *     it
 */
public record Box(
    Conjunction region, @Nullable Query stock, Consumer<Route> observer, @Nullable Nesting nested) {
  /** This box as a clause of one weight of a fused query. */
  public Box nestedIn(Demand demand) {
    return new Box(region, stock, observer, new Nesting(demand));
  }

  Plan plan(LeafReader reader) throws IOException {
    return nested == null ? TreeChoice.of(reader, region) : nested.plan(reader, region);
  }
}
