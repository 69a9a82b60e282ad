package io.github.rangetree.internal.hits;

import io.github.rangetree.Route;
import io.github.rangetree.internal.plan.Costs;
import io.github.rangetree.internal.plan.Demand;
import io.github.rangetree.internal.plan.Outlook;
import io.github.rangetree.internal.plan.Patience;
import io.github.rangetree.internal.plan.TreePlan;
import io.github.rangetree.internal.segment.DocRun;
import io.github.rangetree.internal.segment.TreeRegion;
import java.io.IOException;
import java.util.function.Consumer;
import org.apache.lucene.search.BulkScorer;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** Picks the tree's route for a box, once it is known how the hits will be consumed. */
final class TreeSupplier extends LineSupplier {
  private final Weight weight;
  private final TreePlan plan;
  private final TreeRegion box;
  private final int docBase;
  private final Outlook outlook;
  private final SharedHits hits;
  private final long cost;
  private final ScoreMode scoreMode;
  private final boolean exhaustive;
  private final boolean probed;
  private final float score;
  private final Consumer<Route> observer;

  /**
   * @param demand what the search wants, which the score mode of a filter does not tell
   */
  TreeSupplier(
      Weight weight,
      TreePlan plan,
      int docBase,
      SharedHits hits,
      ScoreMode scoreMode,
      Demand demand,
      float score,
      Consumer<Route> observer)
      throws IOException {
    this.outlook = plan.outlook();
    this.plan = plan;
    this.cost = Costs.asLead(outlook);
    this.weight = weight;
    this.box = plan.region();
    this.docBase = docBase;
    this.hits = hits;
    this.scoreMode = scoreMode;
    this.probed = demand == Demand.PROBED;
    this.exhaustive = probed || demand == Demand.ALL;
    this.score = score;
    this.observer = observer;
  }

  @Override
  public long cost() {
    return cost;
  }

  @Override
  public Scorer get(long leadCost) throws IOException {
    // At an equal cost this box is itself the lead, and nobody else offers candidates.
    long lead = leadCost < cost ? leadCost : Costs.NO_LEAD;
    DocRun run = box.run();
    if (lead != Costs.NO_LEAD && Costs.candidatesWin(outlook, lead)) {
      observer.accept(Route.CANDIDATES);
      return LineScorers.scorer(
          weight, score, scoreMode, box.checkInRun().asSecondPhase(run.iterator()));
    }
    Patience patience = exhaustive ? null : patience(lead);
    if (patience != null && !patience.isNone()) {
      CheckThenList docs = new CheckThenList(run, patience, this::list, run.length());
      return LineScorers.scorer(weight, score, scoreMode, docs.confirmedBy(box::checkInRun));
    }
    // Given plain hits, Lucene 10.6 would seek a phrase's terms at every one of them.
    boolean probing = Costs.probingWins(outlook, lead) || (probed && lead < outlook.hits() / 2);
    if (probing && list(true) instanceof DenseHits bits) {
      return LineScorers.scorer(weight, score, scoreMode, bits.asSecondPhase(run.iterator()));
    }
    // A collector that may stop can already have all the hits that it needs, so the listing waits.
    return LineScorers.scorer(
        weight,
        score,
        scoreMode,
        exhaustive || (!scoreMode.needsScores() && scoreMode.isExhaustive())
            ? list().iterator()
            : new CheckThenList(run, null, this::list, outlook.hits()));
  }

  private Patience patience(long lead) throws IOException {
    Patience patience = new Patience(plan, lead, docBase);
    if (!patience.isNone()) {
      observer.accept(Route.SCAN_THEN_TREE);
    }
    return patience;
  }

  private Hits list() throws IOException {
    return list(false);
  }

  private Hits list(boolean asBits) throws IOException {
    return hits.get(
        () -> {
          observer.accept(Route.TREE);
          return Listing.list(plan, asBits);
        });
  }

  @Override
  @Nullable BulkScorer bulk() throws IOException {
    if (exhaustive) {
      return new ListedBulkScorer(this::list, score, outlook.hits());
    }
    // Only a scorer tells a sorting collector how few hits there are. Without one, it would list
    // competitive documents from all the segment.
    return scoreMode != ScoreMode.TOP_DOCS || outlook.hits() < outlook.maxDoc() / 32
        ? null
        : new SortedBulkScorer(plan, patience(Costs.NO_LEAD), this::list);
  }
}
