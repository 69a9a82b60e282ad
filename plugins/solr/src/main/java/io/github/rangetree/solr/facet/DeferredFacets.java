package io.github.rangetree.solr.facet;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.FacetComponent;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.search.facet.FacetModule;
import org.jspecify.annotations.Nullable;

/** Keeps Solr's components from a request's facets and statistics, and makes those later. */
public final class DeferredFacets {
  /** What stands before the facets in a response, and what between them and the statistics. */
  private static final Set<String> RESULT =
      Set.of("responseHeader", "response", "nextCursorMark", "sort_values", "merge_values");

  private static final Set<String> BETWEEN = Set.of("moreLikeThis", "highlighting");

  private final ResponseBuilder search;
  private final @Nullable FacetComponent classic;
  private final @Nullable FacetModule json;
  private final boolean stats;

  private DeferredFacets(ResponseBuilder search) {
    this.search = search;
    this.classic = search.doFacets ? component(FacetComponent.class) : null;
    FacetModule module = component(FacetModule.class);
    this.json = module != null && state(module) != null ? module : null;
    this.stats = search.doStats;
  }

  /** Null if the request has none. Solr's components must have prepared it. */
  public static @Nullable DeferredFacets of(ResponseBuilder search) {
    DeferredFacets facets = new DeferredFacets(search);
    return facets.classic != null || facets.json != null || facets.stats ? facets : null;
  }

  private <T> @Nullable T component(Class<T> kind) {
    return search.components.stream()
        .filter(kind::isInstance)
        .map(kind::cast)
        .findFirst()
        .orElse(null);
  }

  private @Nullable Object state(FacetModule module) {
    return module.getFacetComponentState(search);
  }

  /** Whether Solr, if it has to answer, asks for the bit set of each tagged filter in any case. */
  public boolean wouldCacheEachFilter() {
    return json != null || (classic != null && !ClassicFacets.suits(search.req.getParams()));
  }

  /** Call it before the search. If trees cover the hits, the search builds no set of them. */
  public void defer(boolean covered) {
    search.doFacets = false;
    search.doStats = false;
    if (json != null) {
      search.req.getContext().remove(Objects.requireNonNull(state(json)).getClass());
    }
    search.setNeedDocSet(!covered);
  }

  /** Puts the results where Solr's components would have. */
  public void answer(Domains domains) throws IOException {
    search.doFacets = classic != null;
    search.doStats = stats;
    NamedList<Object> response = search.rsp.getValues();
    NamedList<Object> between = new NamedList<>();
    NamedList<Object> after = new NamedList<>();
    for (Map.Entry<String, Object> part : response) {
      if (!RESULT.contains(part.getKey())) {
        (BETWEEN.contains(part.getKey()) ? between : after).add(part.getKey(), part.getValue());
      }
    }
    List.of(between, after).forEach(parts -> parts.forEach((name, part) -> response.remove(name)));
    try {
      try {
        addFacets(domains);
      } finally {
        response.addAll(between);
      }
      if (stats) {
        response.add("stats", TreeStats.of(domains));
      }
    } finally {
      response.addAll(after);
    }
  }

  private void addFacets(Domains domains) throws IOException {
    if (classic != null && ClassicFacets.suits(search.req.getParams())) {
      search.rsp.add(FacetComponent.FACET_COUNTS_KEY, new ClassicFacets(domains).all());
    } else if (classic != null) {
      domains.docs(List.of());
      classic.process(search);
    }
    if (json != null) {
      new JsonFacets(domains, json).answer();
    }
  }
}
