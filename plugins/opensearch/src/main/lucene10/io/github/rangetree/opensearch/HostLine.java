package io.github.rangetree.opensearch;

import org.opensearch.index.engine.EngineConfig;
import org.opensearch.rest.BaseRestHandler;
import org.opensearch.rest.RestRequest;
import org.opensearch.rest.action.RestToXContentListener;
import org.opensearch.transport.client.node.NodeClient;

/** What differs between OpenSearch 2 and 3, for 3. */
final class HostLine {
  private HostLine() {}

  /** A builder with all but the codec and the merge policy of a configuration. */
  static EngineConfig.Builder copy(EngineConfig config) {
    return config.toBuilder();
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
