package io.github.rangetree;

import io.github.rangetree.internal.aggregate.Scope;
import java.io.IOException;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/**
 * Makes the scope of a query: its region if it is one, and a fused query to visit its hits with.
 */
final class Scopes {
  private Scopes() {}

  /**
   * The box of a query that is nothing but a region, or null.
   *
   * @param trusting whether the query may be read before the searcher has rewritten it
   */
  static @Nullable BoxQuery box(
      IndexSearcher searcher, Query query, Fusion fusion, boolean trusting) throws IOException {
    if (query instanceof BoxQuery box && box.box().stock() == null) {
      return box;
    }
    BoxQuery box = trusting ? fusion.whole(query) : null;
    // Lucene's rewrite would take longer than a count.
    return trusting && (box == null || box.region().isSettled())
        ? box
        : fusion.whole(searcher.rewrite(new ConstantScoreQuery(query)));
  }

  /** The score of every hit of a query that plainly gives them all one, or else -1. */
  static float constantScore(Query query) {
    if (query instanceof BooleanQuery bool) {
      return bool.clauses().stream().anyMatch(BooleanClause::isScoring) ? -1 : 0;
    }
    return query instanceof ConstantScoreQuery || query instanceof BoxQuery ? 1 : -1;
  }

  static Scope of(
      IndexSearcher searcher,
      Query query,
      @Nullable BoxQuery box,
      Fusion fusion,
      boolean alwaysDescribe) {
    return new Scope(
        searcher,
        () -> {
          Query fused = fusion.fuse(searcher.rewrite(new ConstantScoreQuery(query)), false);
          return fused instanceof ConstantScoreQuery constant ? constant.getQuery() : fused;
        },
        box == null ? null : box.region(),
        new Scope.Manner(box == null ? BoxQuery.UNOBSERVED : box.observer(), alwaysDescribe, null));
  }
}
