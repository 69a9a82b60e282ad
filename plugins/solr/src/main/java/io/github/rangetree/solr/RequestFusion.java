package io.github.rangetree.solr;

import io.github.rangetree.BoxQuery;
import io.github.rangetree.RangeTreeSearcher;
import io.github.rangetree.Route;
import io.github.rangetree.internal.host.StockFilters;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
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
import org.apache.solr.search.QParser;
import org.apache.solr.search.QueryUtils;
import org.apache.solr.search.SolrIndexSearcher;
import org.apache.solr.search.SyntaxError;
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

  /** A filter as Solr parsed it, without its manner, and fused on its own. */
  private record Filter(Query stock, Query inner, Query alone) {
    Query clause() {
      return inner instanceof BoxFilter ? alone : inner;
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
    this.tagged = taggedQueries(request);
  }

  /** Facets exclude a tagged query by its identity, so it must stay as it is. */
  private static Set<Query> taggedQueries(SolrQueryRequest request) {
    Map<?, ?> tags = (Map<?, ?>) request.getContext().getOrDefault("tags", Map.of());
    // A copy, because parsing may add tags.
    List<Object> parsers = new ArrayList<>();
    tags.values().forEach(ofOneTag -> parsers.addAll((Collection<?>) ofOneTag));
    Set<Query> queries = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Object parser : parsers) {
      try {
        queries.add(((QParser) parser).getQuery());
      } catch (SyntaxError | RuntimeException notAQuery) {
        // Any parameter may have a tag. The query and the filters have been parsed, so this is
        // none of them.
      }
    }
    return queries;
  }

  /** Solr completes a purely negative query only later, and must still know it for one. */
  private boolean mustStay(Query query) {
    return tagged.contains(query) || QueryUtils.getAbs(query) != query;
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
    Query result = mustStay(query) ? query : fuse(query);
    if (result == query) {
      return query;
    }
    fused.add(result);
    return query instanceof BoxFilter ? result : new FusedOnRewrite(query, observer);
  }

  /** The same list if nothing was fused. */
  List<Query> filters(List<Query> filters, FilterHistory history) throws IOException {
    int before = fused.size();
    StockFilters fields = new StockFilters(searcher.getIndexReader());
    List<Query> result = new ArrayList<>();
    Map<Manner, List<Filter>> ranges = new LinkedHashMap<>();
    for (Query stock : filters) {
      Query inner = stock instanceof WrappedQuery wrapped ? wrapped.getWrappedQuery() : stock;
      if (inner == null || mustStay(stock)) {
        result.add(stock);
        continue;
      }
      Filter filter = new Filter(stock, inner, fuseFilter(inner));
      if (filter.alone instanceof BoxQuery || fields.mayJoinABox(inner)) {
        ranges.computeIfAbsent(Manner.of(stock), manner -> new ArrayList<>()).add(filter);
      } else {
        result.add(separately(filter));
      }
    }
    for (Map.Entry<Manner, List<Filter>> alike : ranges.entrySet()) {
      Manner manner = alike.getKey();
      List<Query> clauses = alike.getValue().stream().map(Filter::clause).toList();
      BooleanQuery.Builder all = new BooleanQuery.Builder();
      clauses.forEach(clause -> all.add(clause, BooleanClause.Occur.FILTER));
      if (fuseFilter(all.build()) instanceof BoxQuery box
          && !(manner.cache && searcher.getFilterCache() != null && history.recombines(clauses))) {
        result.add(replacement(manner, box));
      } else {
        alike.getValue().forEach(filter -> result.add(separately(filter)));
      }
    }
    return fused.size() == before ? filters : result;
  }

  private Query separately(Filter filter) {
    return filter.alone == filter.inner
        ? filter.stock
        : replacement(Manner.of(filter.stock), filter.alone);
  }

  private Query replacement(Manner manner, Query query) {
    fused.add(query);
    return manner.apply(query);
  }
}
