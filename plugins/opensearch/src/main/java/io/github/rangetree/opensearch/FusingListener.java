package io.github.rangetree.opensearch;

import io.github.rangetree.RangeTreeSearcher;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.search.Query;
import org.opensearch.common.settings.Setting;
import org.opensearch.index.query.ParsedQuery;
import org.opensearch.index.shard.SearchOperationListener;
import org.opensearch.search.internal.SearchContext;

/** Fuses a search's ranges just before it runs. */
@SuppressWarnings("ReferenceEquality") // the same instance means that nothing was fused
final class FusingListener implements SearchOperationListener {
  static final Setting<Boolean> FUSE =
      Setting.boolSetting(
          "index.rangetree.fuse", true, Setting.Property.IndexScope, Setting.Property.Dynamic);

  private final RouteCounters counters;

  FusingListener(RouteCounters counters) {
    this.counters = counters;
  }

  @Override
  public void onPreQueryPhase(SearchContext search) {
    // Unlike the parsed query, this one has the alias filter and what other plugins have added.
    Query stock = search.query();
    if (stock == null || search.hasOnlySuggest()) {
      return;
    }
    // Whether Lucene's own count passes by this limit depends on the clauses, so they must stay.
    boolean limited = search.terminateAfter() != SearchContext.DEFAULT_TERMINATE_AFTER;
    boolean fuses = !limited && search.indexShard().indexSettings().getValue(FUSE);
    try {
      Query query = fuses ? fuse(search, stock) : stock;
      if (limited || reportsReachingTheTotal(search)) {
        query = Uncounted.ifBoxed(query, stock);
      }
      if (query != stock) {
        Substitute.install(search, query);
      }
      ParsedQuery post = search.parsedPostFilter();
      if (fuses && post != null) {
        Query rewritten = search.searcher().rewrite(post.query());
        Query filter = fuse(search, rewritten);
        if (filter != rewritten) {
          search.parsedPostFilter(new ParsedQuery(filter, post));
        }
      }
    } catch (IOException failure) {
      // OpenSearch logs this and goes on with the query as it was.
      throw new UncheckedIOException(failure);
    }
  }

  /** A concurrent search for no hits says {@code terminated_early} once it has counted enough. */
  private static boolean reportsReachingTheTotal(SearchContext search) {
    return search.size() == 0
        && search.trackTotalHitsUpTo() != SearchContext.TRACK_TOTAL_HITS_ACCURATE
        && search.trackTotalHitsUpTo() != SearchContext.TRACK_TOTAL_HITS_DISABLED
        && search.shouldUseConcurrentSearch();
  }

  private Query fuse(SearchContext search, Query query) throws IOException {
    RouteCounters.Counts counts = counters.of(search.indexShard().shardId());
    IndexReader reader = search.searcher().getIndexReader();
    RouteCounters.Counts own = search.getProfilers() == null ? null : new RouteCounters.Counts();
    Query fused = RangeTreeSearcher.fuse(query, reader, own == null ? counts : counts.andThen(own));
    if (fused == query) {
      return query;
    }
    counts.fused.increment();
    fused = search.searcher().rewrite(fused);
    return own == null ? fused : new RangeTreeProfile(fused, StatsAction.segments(reader), own);
  }
}
