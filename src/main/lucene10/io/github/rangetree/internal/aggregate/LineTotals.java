package io.github.rangetree.internal.aggregate;

import org.apache.lucene.search.TotalHits;

/** The parts of a total in Lucene 10. */
public final class LineTotals {
  private LineTotals() {}

  /** A total with more hits, which is a lower bound if it was one or if {@code exact} is false. */
  static TotalHits plus(TotalHits total, long more, boolean exact) {
    return new TotalHits(
        total.value() + more,
        exact ? total.relation() : TotalHits.Relation.GREATER_THAN_OR_EQUAL_TO);
  }

  /** Its number. */
  public static long value(TotalHits total) {
    return total.value();
  }
}
