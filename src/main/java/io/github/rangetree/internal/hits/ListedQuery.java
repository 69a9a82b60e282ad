package io.github.rangetree.internal.hits;

import java.util.Map;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BulkScorer;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/**
 * Matches hits that have been listed for the segments of one reader, and all of any other segment.
 */
public final class ListedQuery extends Query {
  private final Map<LeafReaderContext, Hits> listed;

  /** Takes the hits of some segments. */
  public ListedQuery(Map<LeafReaderContext, Hits> listed) {
    this.listed = listed;
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost) {
    return new LineWeight(this, boost) {
      @Override
      public @Nullable LineSupplier scorerSupplier(LeafReaderContext context) {
        Hits hits = listed.get(context);
        DocIdSetIterator docs =
            hits == null ? DocIdSetIterator.all(context.reader().maxDoc()) : hits.iterator();
        Weight weight = this;
        return docs.cost() == 0
            ? null
            : new LineSupplier() {
              @Override
              public Scorer get(long leadCost) {
                return LineScorers.scorer(weight, boost, scoreMode, docs);
              }

              @Override
              @Nullable BulkScorer bulk() {
                return null;
              }

              @Override
              public long cost() {
                return docs.cost();
              }
            };
      }

      @Override
      public boolean isCacheable(LeafReaderContext context) {
        return false;
      }
    };
  }

  @Override
  public void visit(QueryVisitor visitor) {}

  @Override
  public String toString(@Nullable String defaultField) {
    return "listed";
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(this);
  }
}
