package io.github.rangetree.elasticsearch;

import java.util.List;
import org.elasticsearch.client.internal.node.NodeClient;
import org.elasticsearch.rest.BaseRestHandler;
import org.elasticsearch.rest.RestHandler;
import org.elasticsearch.rest.RestRequest;
import org.elasticsearch.rest.action.RestToXContentListener;

/** {@code GET /_plugins/_rangetree/stats}, for all indices or for some. */
final class StatsRoute extends BaseRestHandler {
  private static final String PATH = "/_plugins/_rangetree/stats";

  @Override
  public String getName() {
    return "rangetree_stats";
  }

  @Override
  public List<RestHandler.Route> routes() {
    return List.of(
        new RestHandler.Route(RestRequest.Method.GET, PATH),
        new RestHandler.Route(RestRequest.Method.GET, PATH + "/{index}"));
  }

  @Override
  protected RestChannelConsumer prepareRequest(RestRequest request, NodeClient client) {
    StatsAction.Request stats =
        new StatsAction.Request(request.paramAsStringArray("index", new String[0]));
    return channel ->
        client.execute(StatsAction.TYPE, stats, new RestToXContentListener<>(channel));
  }
}
