package io.github.rangetree;

import static io.github.rangetree.Fixtures.X;
import static io.github.rangetree.Fixtures.Y;
import static io.github.rangetree.Fixtures.Z;
import static io.github.rangetree.Fixtures.and;
import static io.github.rangetree.Fixtures.config;
import static io.github.rangetree.Fixtures.hits;
import static io.github.rangetree.Fixtures.searcher;
import static io.github.rangetree.Fixtures.stockField;
import static io.github.rangetree.Fixtures.top;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.rangetree.internal.codec.BuildOptions;
import io.github.rangetree.internal.tree.Layout;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.LongField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Each route is taken where it is the cheapest, and gives Lucene's answer. */
class PlannerTest {
  private static final int DOCS = 200_000;
  private static final List<Dimension> FIELDS = List.of(X, Y, Z, Dimension.ofLong("w"));
  private static DirectoryReader reader;

  private final Set<Route> routes = new HashSet<>();
  private final IndexSearcher searcher = searcher(reader);

  @BeforeAll
  static void index() throws IOException {
    Random random = Seeds.random(42);
    Codec codec =
        new RangeTreeCodec(
            Codec.getDefault(),
            List.of(FieldGroup.of("all", FIELDS.toArray(Dimension[]::new))),
            new BuildOptions(new Layout(7, 6, 10), 1 << 26));
    Directory directory = new ByteBuffersDirectory();
    try (IndexWriter writer = new IndexWriter(directory, config(codec).setRAMBufferSizeMB(200))) {
      for (int i = 0; i < DOCS; i++) {
        Document doc = new Document();
        FIELDS.forEach(field -> doc.add(stockField(field.field(), field, random.nextInt(DOCS))));
        doc.add(
            new StringField(
                "tag", i % 5000 == 0 ? "rare" : i % 2 == 0 ? "even" : "odd", Field.Store.NO));
        writer.addDocument(doc);
      }
    }
    reader = DirectoryReader.open(directory);
  }

  @AfterAll
  static void close() throws IOException {
    reader.close();
  }

  /** Ranges from rank 1,000 that hold about so many documents each. */
  private static Query conjunction(int... widths) {
    Query[] ranges = new Query[widths.length];
    Arrays.setAll(
        ranges, dim -> LongField.newRangeQuery(FIELDS.get(dim).field(), 1000, 1000L + widths[dim]));
    return and(ranges);
  }

  private Query fused(Query query) throws IOException {
    return RangeTreeSearcher.fuse(query, reader, routes::add);
  }

  private void assertRoute(Route route, Query query) throws IOException {
    assertEquals(hits(searcher, query), hits(searcher, fused(query)));
    assertEquals(Set.of(route), routes);
    assertEquals(searcher.count(query), searcher.count(fused(query)));
  }

  @Test
  void aRareTermHasItsCandidatesChecked() throws IOException {
    assertRoute(
        Route.CANDIDATES,
        and(conjunction(150_000, 150_000), new TermQuery(new Term("tag", "rare"))));
  }

  @Test
  void aCommonTermIsIntersectedWithTheListedBox() throws IOException {
    assertRoute(
        Route.TREE, and(conjunction(100_000, 50_000), new TermQuery(new Term("tag", "odd"))));
  }

  @Test
  void aVeryNarrowRangeLeads() throws IOException {
    assertRoute(Route.NARROW_RANGE, conjunction(150_000, 150_000, 150_000, 20));
  }

  @Test
  void topHitsOfADenseBoxNeverListIt() throws IOException {
    Query query = conjunction(190_000, 190_000);
    assertEquals(top(searcher, query, 10), top(searcher, fused(query), 10));
    assertEquals(Set.of(Route.SCAN_THEN_TREE), routes);
  }

  @Test
  void aSearchThatGoesOnGetsTheRestFromTheTree() throws IOException {
    Query query = conjunction(190_000, 190_000);
    assertEquals(top(searcher, query, DOCS), top(searcher, fused(query), DOCS));
    assertTrue(routes.contains(Route.TREE));
  }
}
