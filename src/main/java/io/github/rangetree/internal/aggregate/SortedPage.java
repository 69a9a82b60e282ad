package io.github.rangetree.internal.aggregate;

import io.github.rangetree.internal.hits.Hits;
import io.github.rangetree.internal.hits.ListedQuery;
import io.github.rangetree.internal.hits.Listing;
import io.github.rangetree.internal.plan.Plan;
import io.github.rangetree.internal.plan.TreePlan;
import io.github.rangetree.internal.segment.TreeRegion;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.FieldDoc;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.TopFieldCollector;
import org.apache.lucene.search.TopFieldCollectorManager;
import org.apache.lucene.search.TopFieldDocs;
import org.apache.lucene.search.TotalHits;
import org.jspecify.annotations.Nullable;

/** The candidates for one page of a sorted search, in the segments whose trees can pick them. */
public final class SortedPage {
  /**
   * A search that skips reads about so many hits whatever their number, so listing them is no loss.
   */
  private static final int FEW_HITS = 4000;

  private final Scope scope;
  private final Sort sort;
  private final int k;
  private final @Nullable FieldDoc after;
  private final Map<LeafReaderContext, Hits> candidates = new HashMap<>();

  /** The hits of those segments that are known and are no candidates. */
  private long unseen;

  private boolean exact = true;

  /**
   * Picks candidates for the k hits that follow {@code after}.
   *
   * @param threshold the hits to count before a lower bound will do
   */
  public SortedPage(Scope scope, Sort sort, int k, @Nullable FieldDoc after, int threshold)
      throws IOException {
    this(scope, sort, k, after, threshold, leaf -> true);
  }

  /** The same in some segments only. */
  public SortedPage(
      Scope scope,
      Sort sort,
      int k,
      @Nullable FieldDoc after,
      int threshold,
      Predicate<LeafReaderContext> among)
      throws IOException {
    this.scope = scope;
    this.sort = sort;
    this.k = k;
    this.after = after;
    Narrowing narrowing = Narrowing.of(sort, k, after);
    long counted = 0;
    if (narrowing == null) {
      return;
    }
    for (LeafReaderContext leaf : scope.leaves()) {
      scope.checkTime();
      Plan plan = among.test(leaf) ? scope.plan(leaf, null, narrowing.field()) : null;
      if (plan instanceof Plan.Beyond) {
        candidates.put(leaf, Listing.NONE);
      } else if (plan instanceof TreePlan tree
          && narrowing.suits(tree.region())
          && isCheap(tree, threshold)) {
        int maxTies = threshold == Integer.MAX_VALUE ? threshold : Math.max(threshold, FEW_HITS);
        Hits hits = narrowing.candidates(tree.region(), leaf.docBase, maxTies);
        if (hits == null) {
          continue;
        }
        scope.described();
        candidates.put(leaf, hits);
        if (counted > threshold) {
          exact = false;
        } else {
          int count = Listing.count(tree.region());
          counted += count;
          unseen += count - hits.count(leaf.reader().getLiveDocs());
        }
      }
    }
  }

  /** All hits with several points are candidates, and each window of a walk is a descent. */
  private boolean isCheap(TreePlan plan, int threshold) throws IOException {
    TreeRegion.Located multi = plan.region().multi();
    boolean crowded =
        multi != null
            && threshold < Integer.MAX_VALUE
            && multi.tree().expectedPoints(multi.ranks()) > FEW_HITS;
    return !crowded && !plan.countsSlowly();
  }

  /** Whether no segment has candidates, so that the page is no help. */
  public boolean isUseless() {
    return candidates.isEmpty();
  }

  /** Whether every segment has. */
  public boolean isComplete() {
    return candidates.size() == scope.leaves().size();
  }

  /** The query among the candidates, with which a search on the same reader finds the same page. */
  public Query narrow(Query query) {
    ListedQuery.Source listed =
        leaf -> {
          Hits hits = candidates.get(leaf);
          return hits == null ? null : hits.iterator();
        };
    if (isComplete() && !sort.needsScores()) {
      return new ListedQuery(listed, new MatchNoDocsQuery());
    }
    // The candidates first, so that a segment without any is not planned.
    return new BooleanQuery.Builder()
        .add(new ListedQuery(listed, new MatchAllDocsQuery()), Occur.FILTER)
        .add(query, Occur.MUST)
        .build();
  }

  /** The total of the query, given that of the narrowed one. */
  public TotalHits total(TotalHits filtered) {
    return LineTotals.plus(filtered, unseen, exact);
  }

  /** The page, for a sort that needs no scores. It visits all hits of the other segments. */
  public TopFieldDocs collect() throws IOException {
    TopFieldCollector top =
        new TopFieldCollectorManager(sort, k, after, Integer.MAX_VALUE).newCollector();
    boolean opened = false;
    for (LeafReaderContext leaf : scope.leaves()) {
      Hits hits = candidates.get(leaf);
      // One segment is opened in any case, for the collector to refuse a sort that is wrong.
      if (opened && hits != null && hits.iterator().cost() == 0) {
        continue;
      }
      opened = true;
      LeafCollector collector = top.getLeafCollector(leaf);
      if (hits == null) {
        scope.visit(leaf, collector);
      } else {
        Listing.collect(
            hits, leaf.reader().getLiveDocs(), collector, 0, DocIdSetIterator.NO_MORE_DOCS);
      }
      collector.finish();
    }
    TopFieldDocs docs = top.topDocs();
    return new TopFieldDocs(total(docs.totalHits), docs.scoreDocs, docs.fields);
  }
}
