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
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.metrics.SolrMetricsContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fuses the ranges in {@code fq} and {@code q} into boxes. It goes after the query component. */
public final class RangeTreeComponent extends SearchComponent {
  private static final Logger LOG = LoggerFactory.getLogger(RangeTreeComponent.class);

  /** What Solr parsed, and what stands in for it during the search. */
  private record Swap(
      Query stockQuery,
      @Nullable List<Query> stockFilters,
      Query query,
      @Nullable List<Query> filters) {}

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
    Query query = search.getQuery();
    List<Query> filters = search.getFilters();
    boolean searches = Occasions.searches(search);
    if (query == null || !(searches || search.isDebugQuery()) || !Occasions.allow(search, this)) {
      return;
    }
    RequestFusion fusion = new RequestFusion(search.req, route -> count(name(route)));
    Swap swap;
    try {
      swap =
          new Swap(
              query,
              filters,
              fusion.query(query),
              filters == null || Occasions.countsEachFilter(search)
                  ? filters
                  : fusion.filters(filters, history));
    } catch (RuntimeException failure) {
      // Joined filters may pass the limit on clauses, which Solr would not meet.
      LOG.debug("the request stays as it is", failure);
      return;
    }
    if (searches && !fusion.fused.isEmpty()) {
      count("fused");
      search.setQuery(swap.query);
      search.setFilters(swap.filters);
      search.req.getContext().put(search, swap);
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

          @Override
          public QueryVisitor getSubVisitor(BooleanClause.Occur occur, Query parent) {
            visitLeaf(parent);
            return this;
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

  /** The search is done, so later components, debug among them, get what Solr parsed. */
  @Override
  @SuppressWarnings("ReferenceEquality") // what another component has put there since must stay
  public void process(ResponseBuilder search) {
    if (search.req.getContext().remove(search) instanceof Swap swap) {
      if (search.getQuery() == swap.query) {
        search.setQuery(swap.stockQuery);
      }
      if (search.getFilters() == swap.filters) {
        search.setFilters(swap.stockFilters);
      }
    }
  }

  @Override
  public String getDescription() {
    return "Fuses range filters into boxes that range trees answer";
  }
}
