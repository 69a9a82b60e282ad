package io.github.rangetree.opensearch;

import java.util.List;
import java.util.stream.Stream;
import org.opensearch.rest.RestHandler;
import org.opensearch.rest.RestRequest;

/** {@code GET /_plugins/_rangetree/stats}, for all indices or for some. */
final class StatsRoute extends HostLine.Handler {
  @Override
  public String getName() {
    return "rangetree_stats";
  }

  @Override
  public List<RestHandler.Route> routes() {
    return Stream.of("", "/{index}")
        .map(
            index ->
                new RestHandler.Route(RestRequest.Method.GET, "/_plugins/_rangetree/stats" + index))
        .toList();
  }

  @Override
  StatsAction.Request parse(RestRequest request) {
    return new StatsAction.Request(request.paramAsStringArray("index", new String[0]));
  }
}
