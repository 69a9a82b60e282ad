package io.github.rangetree.solr;

import java.util.List;
import java.util.stream.Stream;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.ShardParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.params.SpellingParams;
import org.apache.solr.common.util.StrUtils;
import org.apache.solr.handler.component.DebugComponent;
import org.apache.solr.handler.component.QueryElevationComponent;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.ShardRequest;

/** Tells when fusing would show in a response. It refuses no value of any parameter. */
final class Occasions {
  private Occasions() {}

  /** A coordinator runs no search, nor does a shard that only fetches documents or statistics. */
  static boolean searches(ResponseBuilder search) {
    SolrParams params = search.req.getParams();
    String purpose = params.get(ShardParams.SHARDS_PURPOSE, "");
    return !search.isDistributed()
        && params.get(ShardParams.IDS) == null
        && !(purpose.matches("\\d{1,9}")
            && (Integer.parseInt(purpose) & ShardRequest.PURPOSE_GET_TERM_STATS) != 0);
  }

  static boolean allow(ResponseBuilder search, SearchComponent own) {
    SolrParams params = search.req.getParams();
    return StrUtils.parseBool(params.get("rangetree"), true)
        && !stopsEarly(params)
        && !(search.isDebug() && debugWouldSeeBoxes(search.components, own));
  }

  /** What such a search counts depends on how its query skips and counts. */
  private static boolean stopsEarly(SolrParams params) {
    return Stream.of(CommonParams.MIN_EXACT_COUNT, CommonParams.MAX_HITS_ALLOWED)
            .anyMatch(name -> params.get(name) != null)
        || StrUtils.parseBool(params.get(CommonParams.SEGMENT_TERMINATE_EARLY), false);
  }

  /** The stock query comes back too late for debug, or not at all once elevation has wrapped it. */
  private static boolean debugWouldSeeBoxes(List<SearchComponent> all, SearchComponent own) {
    int place = all.indexOf(own);
    return place < 0
        || all.subList(0, place).stream().anyMatch(DebugComponent.class::isInstance)
        || all.subList(place, all.size()).stream()
            .anyMatch(QueryElevationComponent.class::isInstance);
  }

  /** The spell checker takes a fraction to be of the hits of the narrowest filter. */
  static boolean countsEachFilter(ResponseBuilder search) {
    String limit = search.req.getParams().get(SpellingParams.SPELLCHECK_MAX_RESULTS_FOR_SUGGEST);
    return limit != null && !limit.matches("\\d{1,9}");
  }
}
