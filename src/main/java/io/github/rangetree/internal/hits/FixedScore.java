package io.github.rangetree.internal.hits;

import java.io.IOException;
import java.util.Objects;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** A constant-score query with a score of its own, whatever the boost from above. */
public final class FixedScore extends Query {
  private final Query query;
  private final float score;

  /** Takes a query that gives its hits the boost as their score. */
  public FixedScore(Query query, float score) {
    this.query = query;
    this.score = score;
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost)
      throws IOException {
    return searcher.createWeight(query, scoreMode, score);
  }

  @Override
  public void visit(QueryVisitor visitor) {
    query.visit(visitor.getSubVisitor(Occur.MUST, this));
  }

  @Override
  public String toString(@Nullable String defaultField) {
    return query.toString(defaultField) + "=" + score;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FixedScore that && query.equals(that.query) && score == that.score;
  }

  @Override
  public int hashCode() {
    return Objects.hash(classHash(), query, score);
  }
}
