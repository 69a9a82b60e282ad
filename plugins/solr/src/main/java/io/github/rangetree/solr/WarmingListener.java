package io.github.rangetree.solr;

import io.github.rangetree.internal.host.Warming;
import org.apache.solr.core.SolrEventListener;
import org.apache.solr.search.SolrIndexSearcher;
import org.jspecify.annotations.Nullable;

/** Warms the new segments of each searcher before it is registered. */
final class WarmingListener implements SolrEventListener {
  private final Warming warming = new Warming();

  @Override
  public void postCommit() {}

  @Override
  public void postSoftCommit() {}

  @Override
  public void newSearcher(SolrIndexSearcher searcher, @Nullable SolrIndexSearcher current) {
    warming.refreshed(searcher.getIndexReader());
  }
}
