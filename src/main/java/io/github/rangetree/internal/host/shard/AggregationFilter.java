package io.github.rangetree.internal.host.shard;

import io.github.rangetree.RangeTreeSearcher;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.FilterWeight;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/**
 * The weight of a filter that is asked about each hit of a search. The hosts say that nothing leads
 * such a filter, which would keep every box from its tree.
 */
public final class AggregationFilter extends FilterWeight {
  private final Weight lead;

  private AggregationFilter(Weight filter, Weight lead) {
    super(filter);
    this.lead = lead;
  }

  /**
   * Fuses a filter.
   *
   * @param hits the search's rewritten query, or null unless it is cheap to weigh again
   */
  @SuppressWarnings("ReferenceEquality") // the same instance means that nothing was fused
  public static Weight of(IndexSearcher searcher, Query filter, @Nullable Query hits, Usage usage)
      throws IOException {
    Query stock = searcher.rewrite(filter);
    Query fused = RangeTreeSearcher.fuse(stock, searcher.getIndexReader(), usage);
    Weight weight = searcher.createWeight(searcher.rewrite(fused), ScoreMode.COMPLETE_NO_SCORES, 1);
    if (fused == stock) {
      return weight;
    }
    usage.fused();
    if (hits == null) {
      return weight;
    }
    // A searcher of its own keeps this weight out of the profile and the cache.
    IndexSearcher plain = new IndexSearcher(searcher.getIndexReader());
    plain.setQueryCache(null);
    return new AggregationFilter(weight, plain.createWeight(hits, ScoreMode.COMPLETE_NO_SCORES, 1));
  }

  @Override
  public @Nullable ScorerSupplier scorerSupplier(LeafReaderContext leaf) throws IOException {
    ScorerSupplier filter = in.scorerSupplier(leaf);
    ScorerSupplier hits = filter == null ? null : lead.scorerSupplier(leaf);
    if (filter == null || hits == null) {
      return filter;
    }
    return new ScorerSupplier() {
      @Override
      public Scorer get(long leadCost) throws IOException {
        return filter.get(hits.cost());
      }

      @Override
      public long cost() {
        return filter.cost();
      }
    };
  }
}
