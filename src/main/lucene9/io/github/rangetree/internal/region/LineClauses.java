package io.github.rangetree.internal.region;

import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.Query;

/** The parts of a boolean clause in Lucene 9. */
public final class LineClauses {
  private LineClauses() {}

  /** A clause's query. */
  public static Query query(BooleanClause clause) {
    return clause.getQuery();
  }

  /** How a clause must occur. */
  public static Occur occur(BooleanClause clause) {
    return clause.getOccur();
  }
}
