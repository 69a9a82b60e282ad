package io.github.rangetree.internal.hits;

import io.github.rangetree.Route;
import io.github.rangetree.internal.plan.Demand;
import io.github.rangetree.internal.region.Conjunction;
import java.util.function.Consumer;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/**
 * What a weight needs of a box query.
 *
 * @param region what a hit must lie in
 * @param stock the query that the box replaced, or null
 * @param observer told each route that is taken
 * @param nested null unless a {@link FusedWeight} has chosen the tree for this box; then how many
 *     hits its search will read
 */
public record Box(
    Conjunction region, @Nullable Query stock, Consumer<Route> observer, @Nullable Demand nested) {
  /** This box as a clause of a fused query. */
  public Box nestedIn(Demand demand) {
    return new Box(region, stock, observer, demand);
  }
}
