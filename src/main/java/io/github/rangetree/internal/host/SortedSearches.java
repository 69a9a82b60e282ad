package io.github.rangetree.internal.host;

import io.github.rangetree.Route;
import io.github.rangetree.internal.aggregate.Scope;
import io.github.rangetree.internal.aggregate.SortedPage;
import io.github.rangetree.internal.region.Conjunction;
import io.github.rangetree.internal.region.Region;
import io.github.rangetree.internal.region.RegionReader;
import io.github.rangetree.internal.segment.IndexGroups;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.apache.lucene.search.FieldDoc;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.TotalHits;
import org.jspecify.annotations.Nullable;

/** Narrows a sorted search for a host that has a collector of its own. */
public final class SortedSearches {
  /**
   * How to run the search.
   *
   * @param query has the hits and scores of the original on the wanted page, and few others
   * @param total turns the total of that query into the original's
   */
  public record Narrowed(Query query, UnaryOperator<TotalHits> total) {}

  private SortedSearches() {}

  /**
   * Narrows a rewritten stock query to the k hits that follow {@code after}, for this searcher
   * alone.
   *
   * @param threshold the hits to count before a lower bound will do
   * @return null unless the query is a region and the sort starts with a field of its group
   */
  public static @Nullable Narrowed narrow(
      IndexSearcher searcher,
      Query query,
      Sort sort,
      int k,
      @Nullable FieldDoc after,
      int threshold,
      Consumer<Route> observer)
      throws IOException {
    Region region =
        new RegionReader(IndexGroups.of(searcher.getIndexReader()), own -> null).read(query);
    if (region == null) {
      return null;
    }
    Scope scope =
        new Scope(
            searcher,
            () -> query,
            new Conjunction(List.of(region)),
            new Scope.Manner(observer, false, null));
    SortedPage page = new SortedPage(scope, sort, k, after, threshold);
    return page.isUseless() ? null : new Narrowed(page.narrow(query), page::total);
  }
}
