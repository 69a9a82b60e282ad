package io.github.rangetree.internal.host;

import io.github.rangetree.internal.aggregate.FirstHits;
import io.github.rangetree.internal.aggregate.LineTotals;
import io.github.rangetree.internal.aggregate.SortedPage;
import io.github.rangetree.internal.hits.ListedQuery;
import io.github.rangetree.internal.host.breakdown.Domain;
import java.io.IOException;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.FieldDoc;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TotalHits;
import org.apache.lucene.util.RoaringDocIdSet;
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

  /**
   * A page and its exact total.
   *
   * @param picked whether trees picked the hits, rather than list them all
   */
  public record Page(TopDocs hits, long total, boolean picked) {
    /** Takes the total from the hits. */
    public Page(TopDocs hits, boolean picked) {
      this(hits, LineTotals.value(hits.totalHits), picked);
    }
  }

  private SortedSearches() {}

  /** Narrows an unsorted search whose hits all have one score; null unless trees find the first. */
  public static @Nullable Narrowed first(Domain domain, float score, int k, int threshold)
      throws IOException {
    TopDocs first = FirstHits.of(domain.scope(), k, score, Math.max(k, threshold));
    if (first == null) {
      return null;
    }
    ListedQuery.Source listed =
        leaf -> {
          RoaringDocIdSet.Builder docs = new RoaringDocIdSet.Builder(leaf.reader().maxDoc());
          for (ScoreDoc hit : first.scoreDocs) {
            if (hit.doc >= leaf.docBase && hit.doc - leaf.docBase < leaf.reader().maxDoc()) {
              docs.add(hit.doc - leaf.docBase);
            }
          }
          return Objects.requireNonNullElseGet(docs.build().iterator(), DocIdSetIterator::empty);
        };
    return new Narrowed(
        new BoostQuery(new ListedQuery(listed, new MatchNoDocsQuery()), score),
        counted -> first.totalHits);
  }

  /** The k hits that follow {@code after} in a sort without scores, or else in doc order. */
  public static Page page(Domain domain, @Nullable Sort sort, int k, @Nullable FieldDoc after)
      throws IOException {
    TopDocs first = sort == null ? FirstHits.of(domain.scope(), k, 1, Integer.MAX_VALUE) : null;
    if (first != null) {
      return new Page(first, true);
    }
    SortedPage page =
        new SortedPage(
            domain.scope(), sort == null ? Sort.INDEXORDER : sort, k, after, Integer.MAX_VALUE);
    return new Page(page.collect(), !page.isUseless());
  }

  /**
   * Narrows a query with the hits of a domain to the k that follow {@code after}, for the domain's
   * searcher alone.
   *
   * @param threshold the hits to count before a lower bound will do
   * @param free the segments of whose hits nothing else is wanted
   * @return null unless the sort starts with a field of the domain's group
   */
  public static @Nullable Narrowed narrow(
      Domain domain,
      Query query,
      Sort sort,
      int k,
      @Nullable FieldDoc after,
      int threshold,
      Predicate<LeafReaderContext> free)
      throws IOException {
    SortedPage page = new SortedPage(domain.scope(), sort, k, after, threshold, free);
    return page.isUseless() ? null : new Narrowed(page.narrow(query), page::total);
  }
}
