package io.github.rangetree.opensearch;

import org.opensearch.client.node.NodeClient;
import org.opensearch.index.engine.EngineConfig;
import org.opensearch.rest.BaseRestHandler;
import org.opensearch.rest.RestRequest;
import org.opensearch.rest.action.RestToXContentListener;

/** What differs between OpenSearch 2 and 3, for 2. */
final class HostLine {
  private HostLine() {}

  /** A builder with all but the codec, the warmer and the merge policy of a configuration. */
  static EngineConfig.Builder copy(EngineConfig config) {
    return new EngineConfig.Builder()
        .shardId(config.getShardId())
        .threadPool(config.getThreadPool())
        .indexSettings(config.getIndexSettings())
        .store(config.getStore())
        .analyzer(config.getAnalyzer())
        .similarity(config.getSimilarity())
        .eventListener(config.getEventListener())
        .queryCache(config.getQueryCache())
        .queryCachingPolicy(config.getQueryCachingPolicy())
        .translogConfig(config.getTranslogConfig())
        .flushMergesAfter(config.getFlushMergesAfter())
        .externalRefreshListener(config.getExternalRefreshListener())
        .internalRefreshListener(config.getInternalRefreshListener())
        .indexSort(config.getIndexSort())
        .circuitBreakerService(config.getCircuitBreakerService())
        .globalCheckpointSupplier(config.getGlobalCheckpointSupplier())
        .primaryTermSupplier(config.getPrimaryTermSupplier())
        .tombstoneDocSupplier(config.getTombstoneDocSupplier())
        .startedPrimarySupplier(config.getStartedPrimarySupplier())
        .translogFactory(config.getTranslogFactory())
        .leafSorter(config.getLeafSorter())
        .retentionLeasesSupplier(config.retentionLeasesSupplier())
        .translogDeletionPolicyFactory(config.getCustomTranslogDeletionPolicyFactory())
        .readOnlyReplica(config.isReadOnlyReplica());
  }

  /** The client's class has moved. */
  abstract static class Handler extends BaseRestHandler {
    abstract StatsAction.Request parse(RestRequest request);

    @Override
    protected final RestChannelConsumer prepareRequest(RestRequest request, NodeClient client) {
      StatsAction.Request stats = parse(request);
      return channel ->
          client.execute(StatsAction.TYPE, stats, new RestToXContentListener<>(channel));
    }
  }
}
