package io.github.rangetree.solr;

import com.codahale.metrics.Counter;
import io.github.rangetree.BoxQuery;
import io.github.rangetree.Route;
import io.github.rangetree.SegmentPlan;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.solr.common.params.HighlightParams;
import org.apache.solr.common.params.ShardParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.metrics.SolrMetricsContext;

/** Fuses the ranges in {@code fq} and {@code q} into boxes. It goes after the query component. */
public final class RangeTreeComponent extends SearchComponent {
  private final FilterHistory history = new FilterHistory();
  private final Map<String, Counter> counters = new ConcurrentHashMap<>();

  /** Called by Solr. */
  public RangeTreeComponent() {}

  @Override
  public void initializeMetrics(SolrMetricsContext parent, String scope) {
    super.initializeMetrics(parent, scope);
    Stream.concat(Stream.of("fused"), Stream.of(Route.values()).map(RangeTreeComponent::name))
        .forEach(
            name ->
                counters.put(
                    name,
                    solrMetricsContext.counter(name, Category.QUERY.toString(), "rangetree")));
  }

  private static String name(Route route) {
    return "routes." + route.name().toLowerCase(Locale.ROOT);
  }

  private void count(String name) {
    Counter counter = counters.get(name);
    if (counter != null) {
      counter.inc();
    }
  }

  @Override
  public void prepare(ResponseBuilder search) throws IOException {
    SolrParams params = search.req.getParams();
    // A coordinator runs no search, and neither does a shard that only fetches documents.
    boolean searches = !search.isDistributed() && params.get(ShardParams.IDS) == null;
    if (!params.getBool("rangetree", true)
        || search.getQuery() == null
        || !(searches || search.isDebugQuery())) {
      return;
    }
    RequestFusion fusion = new RequestFusion(search.req, route -> count(name(route)));
    // The highlighter reads the query as it was parsed.
    if (!params.getBool(HighlightParams.HIGHLIGHT, false)) {
      search.setQuery(fusion.query(search.getQuery()));
    }
    if (search.getFilters() != null) {
      search.setFilters(fusion.filters(search.getFilters(), history));
    }
    if (searches && !fusion.fused.isEmpty()) {
      count("fused");
    }
    if (search.isDebugQuery()) {
      NamedList<Object> byCore = new SimpleOrderedMap<>();
      byCore.add(
          search.req.getCore().getName(),
          describe(fusion.fused, search.req.getSearcher().getIndexReader()));
      search.addDebugInfo("rangetree", byCore);
    }
  }

  /** Each box, with the route of each segment. */
  private static NamedList<Object> describe(List<Query> fused, IndexReader reader)
      throws IOException {
    Set<BoxQuery> boxes = new LinkedHashSet<>();
    QueryVisitor finder =
        new QueryVisitor() {
          @Override
          public void visitLeaf(Query leaf) {
            if (leaf instanceof BoxQuery box) {
              boxes.add(box);
            }
          }
        };
    fused.forEach(query -> query.visit(finder));
    NamedList<Object> described = new SimpleOrderedMap<>();
    for (BoxQuery box : boxes) {
      Map<String, Integer> segments = new TreeMap<>();
      for (LeafReaderContext leaf : reader.leaves()) {
        SegmentPlan plan = box.plan(leaf.reader());
        segments.merge(plan.route() + ": " + plan.reason(), 1, Integer::sum);
      }
      described.add(
          box.toString(),
          segments.entrySet().stream()
              .map(entry -> entry.getValue() + " segments " + entry.getKey())
              .collect(Collectors.joining("; ")));
    }
    return described;
  }

  @Override
  public void process(ResponseBuilder search) {}

  @Override
  public String getDescription() {
    return "Fuses range filters into boxes that range trees answer";
  }
}
