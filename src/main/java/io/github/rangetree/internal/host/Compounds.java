package io.github.rangetree.internal.host;

import io.github.rangetree.internal.region.LineClauses;
import java.io.IOException;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.Query;

/** Reaches the queries of a host that stand within Lucene's compound ones. */
@SuppressWarnings("ReferenceEquality") // as in Lucene, the same instance means "unchanged"
public final class Compounds {
  /** Replaces a query. */
  public interface Change {
    /** The new query, or the same instance. */
    Query apply(Query query) throws IOException;
  }

  private Compounds() {}

  /** A query with a change made to each part that is not boolean, boosted or of constant score. */
  public static Query map(Query query, Change change) throws IOException {
    if (query instanceof ConstantScoreQuery constant) {
      Query inner = map(constant.getQuery(), change);
      return inner == constant.getQuery() ? query : new ConstantScoreQuery(inner);
    }
    if (query instanceof BoostQuery boosted) {
      Query inner = map(boosted.getQuery(), change);
      return inner == boosted.getQuery() ? query : new BoostQuery(inner, boosted.getBoost());
    }
    if (!(query instanceof BooleanQuery bool)) {
      return change.apply(query);
    }
    BooleanQuery.Builder mapped = new BooleanQuery.Builder();
    boolean changed = false;
    for (BooleanClause clause : bool) {
      Query after = map(LineClauses.query(clause), change);
      changed |= after != LineClauses.query(clause);
      mapped.add(after, LineClauses.occur(clause));
    }
    return changed
        ? mapped.setMinimumNumberShouldMatch(bool.getMinimumNumberShouldMatch()).build()
        : query;
  }
}
