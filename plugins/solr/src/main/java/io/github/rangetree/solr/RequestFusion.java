package io.github.rangetree.solr;

import io.github.rangetree.BoxQuery;
import io.github.rangetree.RangeTreeSearcher;
import io.github.rangetree.Route;
import io.github.rangetree.internal.search.GroupedFields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.Query;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.QueryUtils;
import org.apache.solr.search.SolrIndexSearcher;
import org.apache.solr.search.WrappedQuery;

/** Fuses the ranges of one request. */
@SuppressWarnings("ReferenceEquality") // the same instance means that nothing was fused
final class RequestFusion {
  /** Filters are fused only with those that are cached and costed alike. */
  private record Manner(boolean cache, int cost) {
    static Manner of(Query filter) {
      return filter instanceof WrappedQuery wrapped
          ? new Manner(wrapped.getCache(), wrapped.getCost())
          : new Manner(true, 0);
    }

    Query apply(Query query) {
      Query filter = query instanceof BoxQuery box ? new BoxFilter(box) : query;
      if (cache && cost == 0) {
        return filter;
      }
      WrappedQuery wrapped = new WrappedQuery(filter);
      wrapped.setCache(cache);
      wrapped.setCost(cost);
      return wrapped;
    }
  }

  private final SolrIndexSearcher searcher;
  private final Consumer<Route> observer;
  private final Set<Query> tagged;

  /** What now stands in the request in place of ranges. */
  final List<Query> fused = new ArrayList<>();

  RequestFusion(SolrQueryRequest request, Consumer<Route> observer) {
    this.searcher = request.getSearcher();
    this.observer = observer;
    // Facets exclude a tagged query by its identity, so it must stay as it is.
    Map<?, ?> tags = (Map<?, ?>) request.getContext().getOrDefault("tags", Map.of());
    this.tagged =
        QueryUtils.getTaggedQueries(request, tags.keySet().stream().map(Object::toString).toList());
  }

  private Query fuse(Query query) throws IOException {
    return query instanceof BoxFilter explicit
        ? explicit.box.observedBy(observer)
        : RangeTreeSearcher.fuse(query, searcher.getIndexReader(), observer);
  }

  private Query fuseFilter(Query query) throws IOException {
    return query instanceof BoxFilter
        ? fuse(query)
        : ((ConstantScoreQuery) fuse(new ConstantScoreQuery(query))).getQuery();
  }

  Query query(Query query) throws IOException {
    // Solr completes a purely negative query only later, and a rewrite would empty it.
    if (tagged.contains(query) || QueryUtils.isNegative(query) || fuse(query) == query) {
      return query;
    }
    // Lucene's rewrite goes first, because it decides how scores are added up.
    Query result = fuse(query instanceof BoxFilter ? query : searcher.rewrite(query));
    fused.add(result);
    return result;
  }

  List<Query> filters(List<Query> filters, FilterHistory history) throws IOException {
    GroupedFields fields = GroupedFields.of(searcher.getIndexReader());
    List<Query> result = new ArrayList<>();
    Map<Manner, List<Query>> ranges = new LinkedHashMap<>();
    for (Query filter : filters) {
      Query inner = filter instanceof WrappedQuery wrapped ? wrapped.getWrappedQuery() : filter;
      Query own = inner == null || tagged.contains(filter) ? null : fuseFilter(inner);
      if (own != null && (own instanceof BoxQuery || fields.recognise(own) != null)) {
        ranges.computeIfAbsent(Manner.of(filter), manner -> new ArrayList<>()).add(own);
      } else {
        result.add(own == null || own == inner ? filter : replacement(Manner.of(filter), own));
      }
    }
    for (Map.Entry<Manner, List<Query>> alike : ranges.entrySet()) {
      Manner manner = alike.getKey();
      BooleanQuery.Builder all = new BooleanQuery.Builder();
      alike.getValue().forEach(range -> all.add(range, BooleanClause.Occur.FILTER));
      if (fuseFilter(all.build()) instanceof BoxQuery box
          && !(manner.cache
              && searcher.getFilterCache() != null
              && history.recombines(alike.getValue()))) {
        result.add(replacement(manner, box));
      } else {
        alike
            .getValue()
            .forEach(
                range ->
                    result.add(
                        range instanceof BoxQuery
                            ? replacement(manner, range)
                            : manner.apply(range)));
      }
    }
    return result;
  }

  private Query replacement(Manner manner, Query query) {
    fused.add(query);
    return manner.apply(query);
  }
}
