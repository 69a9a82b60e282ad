package io.github.rangetree;

import static io.github.rangetree.Fixtures.and;
import static io.github.rangetree.Fixtures.config;
import static io.github.rangetree.Fixtures.searcher;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.LongField;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Matches;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.SortedNumericSelector;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.highlight.Highlighter;
import org.apache.lucene.search.highlight.QueryScorer;
import org.apache.lucene.search.vectorhighlight.FastVectorHighlighter;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.Version;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Scores, limits, time-outs, highlights and the work done are as without trees, or less. */
class LikeStockTest {
  private static final int DOCS = 200_000;
  private static DirectoryReader reader;

  private final IndexSearcher stock = searcher(reader);
  private final IndexSearcher trees = new RangeTreeSearcher(reader);
  private final Set<Route> routes = new HashSet<>();

  @BeforeAll
  static void index(@TempDir Path folder) throws IOException {
    Random random = Seeds.random(61);
    FieldGroup group = FieldGroup.of("ab", Dimension.ofLong("a"), Dimension.ofLong("b"));
    // On the heap, every read would allocate.
    Directory directory = new MMapDirectory(folder);
    FieldType title = new FieldType(TextField.TYPE_STORED);
    title.setStoreTermVectors(true);
    title.setStoreTermVectorOffsets(true);
    title.setStoreTermVectorPositions(true);
    try (IndexWriter writer =
        new IndexWriter(
            directory,
            config(RangeTreeCodec.wrap(Codec.getDefault(), group)).setRAMBufferSizeMB(200))) {
      for (int i = 0; i < DOCS; i++) {
        Document doc = new Document();
        doc.add(new LongField("a", i == 0 ? 100 : random.nextInt(1000), Field.Store.NO));
        doc.add(new LongField("b", i == 0 ? 100 : random.nextInt(1000), Field.Store.NO));
        doc.add(new LongField("c", i, Field.Store.NO));
        String words =
            (random.nextBoolean() ? "half" : "") + (random.nextInt(33) == 0 ? " rare" : "");
        doc.add(new TextField("text", words + " pad".repeat(random.nextInt(9)), Field.Store.NO));
        if (i == 0) {
          doc.add(new Field("title", "a red car", title));
        }
        writer.addDocument(doc);
      }
    }
    reader = DirectoryReader.open(directory);
  }

  @AfterAll
  static void close() throws IOException {
    reader.close();
  }

  LikeStockTest() {
    trees.setQueryCache(null);
  }

  /** Two filters that together hold a share of the documents. */
  private static BooleanQuery.Builder box(double share) {
    long max = 10 + (long) (1000 * Math.sqrt(share));
    return new BooleanQuery.Builder()
        .add(LongField.newRangeQuery("a", 10, max), Occur.FILTER)
        .add(LongField.newRangeQuery("b", 10, max), Occur.FILTER);
  }

  private static Query word(String word) {
    return new TermQuery(new Term("text", word));
  }

  private Query fused(Query query) throws IOException {
    return RangeTreeSearcher.fuse(stock.rewrite(query), reader, routes::add);
  }

  private static BooleanQuery.Builder boosted() {
    return new BooleanQuery.Builder()
        .add(new BoostQuery(LongPoint.newRangeQuery("a", 10, 200), 0.1f), Occur.MUST)
        .add(new BoostQuery(LongPoint.newRangeQuery("b", 10, 200), 0.2f), Occur.MUST);
  }

  @Test
  void aFusedQueryAsAFilterAddsNoScore() throws IOException {
    for (Query inner : List.of(trees.rewrite(boosted().build()), fused(boosted().build()))) {
      Query outer =
          new BooleanQuery.Builder()
              .add(inner, Occur.FILTER)
              .add(LongPoint.newRangeQuery("c", 0, DOCS / 2), Occur.MUST)
              .build();
      assertEquals(1f, trees.search(outer, 1).scoreDocs[0].score);
      assertEquals(1f, stock.search(outer, 1).scoreDocs[0].score);
    }
    assertTrue(routes.contains(Route.TREE));
  }

  @Test
  void theClauseLimitIsLucenes() throws IOException {
    BooleanQuery.Builder query = boosted();
    for (int i = 0; i < 1022; i++) {
      query.add(word("w" + i), Occur.SHOULD);
    }
    Query most = query.build();
    assertEquals(Fixtures.top(stock, most, 5), Fixtures.top(trees, most, 5));
    assertEquals(Fixtures.top(stock, most, 5), Fixtures.top(stock, fused(most), 5));
    assertTrue(routes.contains(Route.TREE));
    Query needy = query.setMinimumNumberShouldMatch(1).build();
    assertEquals(Fixtures.top(stock, needy, 5), Fixtures.top(trees, needy, 5));
    Query tooMany = new DisjunctionMaxQuery(List.of(fused(most), word("x"), word("y")), 0);
    assertThrows(IndexSearcher.TooManyClauses.class, () -> stock.search(tooMany, 5));
  }

  /**
   * Lucene makes optional clauses required when too few have a supplier, and sums them otherwise.
   */
  @Test
  void anOptionalBoxBeyondASegmentsValuesLeavesTheSumsAlone() throws IOException {
    Query beyond =
        new BooleanQuery.Builder()
            .add(LongField.newRangeQuery("a", 2000, 3000), Occur.MUST)
            .add(LongField.newRangeQuery("b", 10, 500), Occur.MUST)
            .build();
    Query query =
        new BooleanQuery.Builder()
            .add(new BoostQuery(word("half"), 0.37f), Occur.MUST)
            .add(new BoostQuery(word("pad"), 1.9f), Occur.MUST)
            .add(word("rare"), Occur.SHOULD)
            .add(beyond, Occur.SHOULD)
            .setMinimumNumberShouldMatch(1)
            .build();
    assertEquals(Fixtures.top(stock, query, 5000), Fixtures.top(trees, query, 5000));
    assertNull(
        stock
            .createWeight(fused(beyond), ScoreMode.COMPLETE, 1)
            .scorerSupplier(reader.leaves().get(0)));
  }

  @Test
  void aPageAmongVeryManyTiesIsLeftToLucene() throws IOException {
    FieldGroup group = FieldGroup.of("xy", Fixtures.X, Fixtures.Y);
    try (DirectoryReader ties =
        DirectoryReader.open(
            Fixtures.line(RangeTreeCodec.wrap(Codec.getDefault(), group), 60_000))) {
      IndexSearcher own = new RangeTreeSearcher(ties, null, routes::add);
      Sort sort = new Sort(new SortField("y", SortField.Type.LONG));
      Query all = new MatchAllDocsQuery();
      TopDocs first = own.search(all, 2, sort);
      assertEquals(Set.of(Route.DESCRIBED), routes);
      routes.clear();
      assertEquals(
          List.of(20, 30), Fixtures.ids(own.searchAfter(first.scoreDocs[1], all, 2, sort)));
      assertEquals(Set.of(), routes);
    }
  }

  @Test
  void anExpiredTimeOutStopsSearchesButNoAggregate() throws IOException {
    Query query = box(0.01).build();
    int count = stock.count(query);
    for (IndexSearcher searcher : List.of(stock, trees)) {
      searcher.setTimeout(() -> true);
      assertEquals(0, searcher.count(query));
      assertTrue(searcher.timedOut());
      for (Query any : List.of(query, and(query, word("half"), word("pad")))) {
        BoxAggregates hits = new BoxAggregates(searcher, any);
        assertEquals(hits.summary(Dimension.ofLong("a")).count(), hits.count());
      }
      assertEquals(count, new BoxAggregates(searcher, query).count());
    }
  }

  @Test
  void highlightersVisitorsAndExplanationsSeeTheStockQuery() throws Exception {
    // Points alone, as Lucene 10.3's classic highlighter fails on its own doc-values ranges.
    Query query =
        new BooleanQuery.Builder()
            .add(LongPoint.newRangeQuery("a", 10, 210), Occur.FILTER)
            .add(LongPoint.newRangeQuery("b", 10, 210), Occur.FILTER)
            .add(new TermQuery(new Term("title", "red")), Occur.MUST)
            .build();
    for (Query seen : List.of(trees.rewrite(query), fused(query))) {
      assertEquals(
          "a <B>red</B> car",
          new Highlighter(new QueryScorer(seen))
              .getBestFragment(new StandardAnalyzer(), "title", "a red car"));
      Set<Term> terms = new HashSet<>();
      seen.visit(QueryVisitor.termCollector(terms));
      assertEquals(Set.of(new Term("title", "red")), terms);
      assertEquals(stock.explain(query, 0), trees.explain(seen, 0));
      Matches matches =
          trees
              .createWeight(seen, ScoreMode.COMPLETE_NO_SCORES, 1)
              .matches(reader.leaves().get(0), 0);
      assertTrue(matches.getMatches("title").next());
    }
    FastVectorHighlighter fast = new FastVectorHighlighter();
    assertEquals(
        "a <b>red</b> car",
        fast.getBestFragment(
            fast.getFieldQuery(trees.rewrite(query), reader), reader, 0, "title", 99));
  }

  private static long allocatedBy(Callable<?> search) throws Exception {
    search.call();
    long before = Allocation.ofThisThread();
    search.call();
    return Allocation.ofThisThread() - before;
  }

  /** Vector code allocates until the JIT has compiled it, so a search may take many tries. */
  private static void assertAllocatesBelow(long bytes, Callable<?> search) throws Exception {
    int tries = 0;
    while (allocatedBy(search) >= bytes) {
      assertTrue(++tries < 3000, "every search took " + bytes + " bytes or more");
    }
  }

  @Test
  void aNegationBesideABoxAllocatesAFewBitSets() throws Exception {
    for (double share : new double[] {0.001, 0.015, 0.04, 0.3, 0.8}) {
      Query query = box(share).add(word("half"), Occur.MUST_NOT).build();
      Query explicit =
          new BooleanQuery.Builder()
              .add(
                  BoxQuery.builder()
                      .range(Dimension.ofLong("a"), 0, 1000 * share)
                      .atLeast(Dimension.ofLong("b"), 1)
                      .build(),
                  Occur.FILTER)
              .add(word("half"), Occur.MUST_NOT)
              .build();
      assertEquals(stock.count(query), stock.count(fused(query)));
      Sort sort = new Sort(LongField.newSortField("b", false, SortedNumericSelector.Type.MIN));
      long bitSets = 12L * DOCS / 8;
      long counting = bitSets + allocatedBy(() -> stock.count(query));
      assertAllocatesBelow(counting, () -> trees.count(query));
      assertAllocatesBelow(counting, () -> stock.count(explicit));
      assertAllocatesBelow(
          bitSets + allocatedBy(() -> stock.search(query, 10, sort)),
          () -> trees.search(query, 10, sort));
    }
    assertTrue(routes.contains(Route.TREE));
  }

  @Test
  void aSearchThatReadsLittleOfAWideBoxNeverListsIt() throws IOException {
    Query words =
        new BooleanQuery.Builder()
            .add(word("half"), Occur.SHOULD)
            .add(word("rare"), Occur.SHOULD)
            .add(word("none"), Occur.SHOULD)
            .build();
    for (Query query :
        List.of(
            box(0.8).add(word("half"), Occur.MUST_NOT).build(),
            box(0.8).add(words, Occur.MUST).build(),
            box(0.8).add(word("rare"), Occur.SHOULD).build())) {
      assertEquals(Fixtures.top(stock, query, 10), Fixtures.top(stock, fused(query), 10));
      assertFalse(routes.isEmpty() || routes.contains(Route.TREE), query::toString);
    }
    Query wide = box(0.9).build();
    Sort sort = new Sort(LongField.newSortField("c", false, SortedNumericSelector.Type.MIN));
    assertEquals(
        Fixtures.ids(stock.search(wide, 10, sort)),
        Fixtures.ids(stock.search(fused(wide), 10, sort)));
    assertFalse(routes.contains(Route.TREE));
  }

  @Test
  void aWideCountBesideAWordIsLeftToLucenesBitSets() throws IOException {
    Query query = box(0.8).add(word("half"), Occur.MUST).build();
    assertEquals(stock.count(query), stock.count(fused(query)));
    // Lucene 9 intersects document by document, which listing the few misses still beats.
    assertEquals(Version.LATEST.major > 9, routes.contains(Route.NARROW_RANGE));
  }

  @Test
  void aRareWordKeepsItsSkippingBesideABox() throws IOException {
    Query query = box(0.45).add(word("rare"), Occur.MUST).build();
    assertEquals(Fixtures.top(stock, query, 10), Fixtures.top(stock, fused(query), 10));
    assertFalse(routes.isEmpty() || routes.contains(Route.TREE), routes::toString);
  }
}
