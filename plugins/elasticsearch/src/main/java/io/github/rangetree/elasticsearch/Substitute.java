package io.github.rangetree.elasticsearch;

import org.apache.lucene.search.Query;
import org.elasticsearch.index.query.ParsedQuery;
import org.elasticsearch.search.internal.SearchContext;

/**
 * Changes the query that a search runs, and leaves highlighters and {@code top_hits} the one that
 * it parsed. The context has one setter for both, which asks for the query to run just once.
 */
final class Substitute extends ParsedQuery {
  private final Query parsed;
  private boolean installed;

  private Substitute(Query running, ParsedQuery original) {
    super(running, original);
    this.parsed = original.query();
  }

  static void install(SearchContext search, Query running) {
    Substitute substitute = new Substitute(running, search.parsedQuery());
    search.parsedQuery(substitute);
    substitute.installed = true;
  }

  @Override
  public Query query() {
    return installed ? parsed : super.query();
  }
}
