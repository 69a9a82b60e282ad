package io.github.rangetree.opensearch;

import io.github.rangetree.RangeTreeSearcher;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;
import org.opensearch.common.settings.Setting;
import org.opensearch.index.query.ParsedQuery;
import org.opensearch.index.shard.SearchOperationListener;
import org.opensearch.search.internal.SearchContext;

/** Fuses a search's ranges just before it runs. */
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
    if (!search.indexShard().indexSettings().getValue(FUSE)) {
      return;
    }
    try {
      // Unlike the parsed query, this one has the alias filter and what other plugins have added.
      // The highlighter would then mark the terms of those too.
      ParsedQuery query =
          search.highlight() != null ? null : fuse(search, search.query(), search.parsedQuery());
      if (query != null) {
        search.parsedQuery(query);
      }
      ParsedQuery post = search.parsedPostFilter();
      ParsedQuery filter =
          post == null ? null : fuse(search, search.searcher().rewrite(post.query()), post);
      if (filter != null) {
        search.parsedPostFilter(filter);
      }
    } catch (IOException failure) {
      // OpenSearch logs this and goes on with the query as it was.
      throw new UncheckedIOException(failure);
    }
  }

  @SuppressWarnings("ReferenceEquality") // the same instance means that nothing was fused
  private @Nullable ParsedQuery fuse(SearchContext search, Query query, ParsedQuery names)
      throws IOException {
    RouteCounters.Counts counts = counters.of(search.indexShard().shardId());
    IndexReader reader = search.searcher().getIndexReader();
    RouteCounters.Counts own = search.getProfilers() == null ? null : new RouteCounters.Counts();
    Query fused = RangeTreeSearcher.fuse(query, reader, own == null ? counts : counts.andThen(own));
    if (fused == query) {
      return null;
    }
    counts.fused.increment();
    fused = search.searcher().rewrite(fused);
    return new ParsedQuery(
        own == null ? fused : new RangeTreeProfile(fused, StatsAction.segments(reader), own),
        names);
  }
}
