package io.github.rangetree.internal.hits;

import io.github.rangetree.Route;
import io.github.rangetree.internal.plan.Costs;
import io.github.rangetree.internal.plan.Demand;
import io.github.rangetree.internal.plan.Outlook;
import java.io.IOException;
import java.util.function.Consumer;
import org.apache.lucene.search.BulkScorer;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;

/** Chooses between the tree and Lucene's own clauses, once it is known how hits will be read. */
final class ChoosingSupplier extends LineSupplier {
  private final LineSupplier tree;
  private final LineSupplier stock;
  private final Outlook box;
  private final long lead;
  private final ScoreMode scoreMode;
  private final boolean constant;
  private final Consumer<Route> observer;
  private boolean topLevel;

  /**
   * @param lead the candidates that the query's own other clauses offer
   * @param constant whether all hits have one score
   */
  ChoosingSupplier(
      LineSupplier tree,
      LineSupplier stock,
      Outlook box,
      long lead,
      ScoreMode scoreMode,
      boolean constant,
      Consumer<Route> observer) {
    this.tree = tree;
    this.stock = stock;
    this.box = box;
    this.lead = lead;
    this.scoreMode = scoreMode;
    this.constant = constant;
    this.observer = observer;
  }

  private LineSupplier choose(long candidates, boolean sorted) {
    Demand demand =
        scoreMode.isExhaustive() ? Demand.ALL : constant && !sorted ? Demand.FIRST : Demand.SOME;
    Route aside = Costs.stepAside(box, candidates, demand);
    if (aside != null) {
      observer.accept(aside);
    }
    return aside == null ? tree : stock;
  }

  @Override
  public Scorer get(long leadCost) throws IOException {
    LineSupplier chosen = choose(leadCost < cost() ? leadCost : lead, false);
    if (topLevel) {
      chosen.setTopLevelScoringClause();
    }
    return chosen.get(leadCost);
  }

  @Override
  BulkScorer bulk() throws IOException {
    // A constant-score query also asks without scores, but never for a bulk scorer.
    return choose(lead, scoreMode != ScoreMode.TOP_SCORES).bulkOrDefault();
  }

  @Override
  public void setTopLevelScoringClause() {
    topLevel = true;
  }

  @Override
  public long cost() {
    return Math.min(lead, Costs.asLead(box));
  }
}
