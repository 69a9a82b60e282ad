package io.github.rangetree.internal.search;

import io.github.rangetree.Route;
import java.io.IOException;
import java.util.function.Consumer;
import org.apache.lucene.search.BulkScorer;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** Picks a route for a box that a tree covers, once it is known how the hits will be consumed. */
final class TreeSupplier extends LineSupplier {
  private final Weight weight;
  private final TreeBox box;
  private final SharedHits hits;
  private final long cost;
  private final ScoreMode scoreMode;
  private final float score;
  private final Consumer<Route> observer;
  private @Nullable Matched matched;

  TreeSupplier(
      Weight weight,
      TreeBox box,
      SharedHits hits,
      ScoreMode scoreMode,
      float score,
      Consumer<Route> observer) {
    this.cost = Costs.asLead(box);
    this.weight = weight;
    this.box = box;
    this.hits = hits;
    this.scoreMode = scoreMode;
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
    if (leadCost < cost && Costs.candidatesWin(box, leadCost)) {
      observer.accept(Route.CANDIDATES);
      DocRun run = DocRun.of(box);
      return Line.scorer(weight, score, scoreMode, run.check(box).asSecondPhase(run.iterator()));
    }
    if (leadCost < cost
        && Costs.probingWins(box, leadCost)
        && list(true) instanceof DenseHits bits) {
      return Line.scorer(weight, score, scoreMode, bits.asSecondPhase(DocRun.of(box).iterator()));
    }
    if (scoreMode.isExhaustive()) {
      return Line.scorer(weight, score, scoreMode, list().iterator());
    }
    // Even with no budget this waits, as the collector may already have all the hits it needs.
    return Line.scorer(weight, score, scoreMode, new ScanThenTree(box, scanBudget(), this::list));
  }

  private int scanBudget() {
    int budget = Costs.scanBudget(box);
    if (budget > 0) {
      observer.accept(Route.SCAN_THEN_TREE);
    }
    return budget;
  }

  private Matched matched() throws IOException {
    if (matched == null) {
      matched = box.match();
    }
    return matched;
  }

  private Hits list() throws IOException {
    return list(false);
  }

  private Hits list(boolean asBits) throws IOException {
    return hits.get(
        () -> {
          observer.accept(Route.TREE);
          return matched().list(asBits);
        });
  }

  @Override
  @Nullable BulkScorer bulk() throws IOException {
    if (!scoreMode.isExhaustive()) {
      // Only a scorer tells a sorting collector how few hits there are. Without one, it would list
      // competitive documents from all the segment.
      boolean dense = box.expectedHits() >= box.reader().maxDoc() / 32;
      return scoreMode.needsScores() || !dense
          ? null
          : new SortedBulkScorer(box, scanBudget(), this::list);
    }
    Hits listed = list();
    return new BulkScorer() {
      @Override
      public int score(LeafCollector collector, @Nullable Bits accept, int min, int max)
          throws IOException {
        LineScorable scorable = new LineScorable(score);
        collector.setScorer(scorable);
        return listed.collect(new Delivery(collector, scorable, accept), min, max);
      }

      @Override
      public long cost() {
        return box.expectedHits();
      }
    };
  }
}
