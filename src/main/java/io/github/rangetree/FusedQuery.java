package io.github.rangetree;

import io.github.rangetree.internal.hits.Box;
import io.github.rangetree.internal.hits.FixedScore;
import io.github.rangetree.internal.hits.FusedWeight;
import io.github.rangetree.internal.hits.ScoreOnly;
import io.github.rangetree.internal.plan.Demand;
import io.github.rangetree.internal.region.LineClauses;
import java.io.IOException;
import java.util.function.UnaryOperator;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/**
 * A boolean query with a box in place of some clauses. It keeps the query as it was, and looks like
 * that to visitors, explanations and highlighters. Its fused form is put together only when it is
 * weighted, so no rewrite can move a clause or change a sum.
 */
final class FusedQuery extends Query {
  private final BooleanQuery stock;
  private final BoxQuery box;
  private final BooleanQuery rest;
  private final UnaryOperator<Query> fusion;

  /**
   * @param rest the other clauses, with a {@link ScoreOnly} for each scoring one that the box took
   * @param fusion fuses what the query is rewritten to
   */
  FusedQuery(BooleanQuery stock, BoxQuery box, BooleanQuery rest, UnaryOperator<Query> fusion) {
    this.fusion = fusion;
    this.stock = stock;
    this.box = box;
    this.rest = rest;
  }

  BooleanQuery stock() {
    return stock;
  }

  BoxQuery box() {
    return box;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // a rewrite ends when it returns the query itself
  public Query rewrite(IndexSearcher searcher) throws IOException {
    // The classic highlighter rewrites a query that it does not know, on an index of one text.
    if (!BoxQuery.hasTrees(searcher)) {
      return stock;
    }
    Query rewritten = stock.rewrite(searcher);
    return rewritten == stock ? this : fusion.apply(rewritten);
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost)
      throws IOException {
    // Lucene adds the scores of required clauses as doubles, and rounds once.
    double sum = 0;
    int shouldMatch = rest.getMinimumNumberShouldMatch();
    boolean othersRequired = shouldMatch > 0;
    for (BooleanClause clause : rest) {
      sum += Math.max(0, constantScore(clause, boost));
      othersRequired |= LineClauses.occur(clause) == Occur.MUST && constantScore(clause, boost) < 0;
    }
    boolean absorb = !scoreMode.needsScores() || !othersRequired || (float) sum == sum;
    if (!absorb && rest.clauses().size() >= IndexSearcher.getMaxClauseCount()) {
      // No room for the box.
      return stock.createWeight(searcher, scoreMode, boost);
    }
    BooleanQuery.Builder fused =
        new BooleanQuery.Builder().setMinimumNumberShouldMatch(shouldMatch);
    BooleanQuery.Builder others =
        new BooleanQuery.Builder().setMinimumNumberShouldMatch(shouldMatch);
    boolean constant = true;
    boolean leads = shouldMatch > 0;
    for (BooleanClause clause : rest) {
      if (constantScore(clause, boost) >= 0) {
        if (!absorb) {
          fused.add(clause);
        }
        continue;
      }
      fused.add(clause);
      constant &= !clause.isScoring() || !scoreMode.needsScores();
      if (clause.isRequired() || (shouldMatch > 0 && !clause.isProhibited())) {
        others.add(clause);
        leads = true;
      }
    }
    Box nested = box.box().nestedIn(demand(scoreMode));
    Query clause = new BoxQuery(nested);
    // As the one scoring clause, even a score of zero lets a search stop when it has enough hits.
    boolean scores = scoreMode.needsScores() && ((absorb && sum > 0) || constant);
    // Last, because Lucene counts the clauses in order until one cannot be counted.
    fused.add(
        scores ? new FixedScore(clause, (float) sum) : clause, scores ? Occur.MUST : Occur.FILTER);
    FusedWeight.Forms forms =
        new FusedWeight.Forms(stock, fused.build(), leads ? others.build() : null, constant);
    return new FusedWeight(this, nested, forms, searcher, scoreMode, boost);
  }

  private Demand demand(ScoreMode scoreMode) {
    if (!scoreMode.isExhaustive()) {
      return Demand.SOME;
    }
    boolean[] positional = new boolean[1];
    rest.visit(
        new QueryVisitor() {
          @Override
          public void consumeTerms(Query query, Term... terms) {
            positional[0] |= !(query instanceof TermQuery);
          }
        });
    return positional[0] ? Demand.PROBED : Demand.ALL;
  }

  /** The score of a clause that only stands for one, or -1. */
  private static float constantScore(BooleanClause clause, float boost) {
    Query query = LineClauses.query(clause);
    while (query instanceof BoostQuery boosted) {
      boost = boosted.getBoost() * boost;
      query = boosted.getQuery();
    }
    return query instanceof ScoreOnly ? boost : -1;
  }

  @Override
  public void visit(QueryVisitor visitor) {
    stock.visit(visitor.getSubVisitor(Occur.MUST, box));
  }

  @Override
  public String toString(@Nullable String defaultField) {
    return box + " in (" + stock.toString(defaultField) + ")";
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FusedQuery that && stock.equals(that.stock);
  }

  @Override
  public int hashCode() {
    return 31 * classHash() + stock.hashCode();
  }
}
