package io.github.rangetree.opensearch;

import org.apache.lucene.search.Query;
import org.opensearch.index.query.ParsedQuery;
import org.opensearch.search.internal.SearchContext;

/**
 * Changes the query that a search runs, and not the one that it parsed.
 *
 * <p>Highlighters and {@code top_hits} read the parsed query, which is not rewritten and lacks the
 * alias filter. The context has one setter for both, and it reads the query to run just once.
 */
final class Substitute extends ParsedQuery {
  private Query current;

  private Substitute(Query query, ParsedQuery parsed) {
    super(query, parsed);
    this.current = query;
  }

  static void install(SearchContext search, Query query) {
    ParsedQuery parsed = search.parsedQuery();
    Substitute substitute = new Substitute(query, parsed);
    search.parsedQuery(substitute);
    substitute.current = parsed.query();
  }

  @Override
  public Query query() {
    return current;
  }
}
