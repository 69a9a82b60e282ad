package io.github.rangetree;

import static io.github.rangetree.Fixtures.and;
import static io.github.rangetree.Fixtures.config;
import static io.github.rangetree.Fixtures.hits;
import static io.github.rangetree.Fixtures.randomNodes;
import static io.github.rangetree.Fixtures.searcher;
import static io.github.rangetree.Fixtures.stockField;
import static io.github.rangetree.Fixtures.stockRange;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.DoublePoint;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FloatPoint;
import org.apache.lucene.document.IntField;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.LongField;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.document.SortedNumericDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.IndexOrDocValuesQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.IOUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Random boolean queries give the same hits and scores with and without the fusion. */
class FusionTest {
  private static final List<Dimension> FIELDS =
      List.of(
          Dimension.ofLong("a"),
          Dimension.ofInt("b"),
          Dimension.ofDouble("c"),
          Dimension.ofFloat("several"),
          Dimension.ofLong("ungrouped"));
  private static final int GROUPED = 4;

  private final Random random = Seeds.random(40);
  private final Directory directory = new ByteBuffersDirectory();
  private DirectoryReader reader;
  private IndexSearcher stock;
  private RangeTreeSearcher fusing;

  /** The grouped fields on which the query being made requires a range. */
  private final Set<String> required = new HashSet<>();

  @BeforeEach
  void index() throws IOException {
    FieldGroup group = FieldGroup.of("g", FIELDS.subList(0, GROUPED).toArray(Dimension[]::new));
    try (IndexWriter writer =
        new IndexWriter(directory, config(randomNodes(random, group)).setMaxBufferedDocs(700))) {
      for (int i = 0; i < 1500; i++) {
        Document doc = new Document();
        for (Dimension field : FIELDS) {
          int values =
              field.field().equals("several") ? random.nextInt(4) : Math.min(1, random.nextInt(12));
          for (; values > 0; values--) {
            doc.add(stockField(field.field(), field, random.nextInt(100)));
          }
        }
        doc.add(new TextField("text", word() + " " + word() + " " + word(), Field.Store.NO));
        doc.add(new StringField("id", "" + i % 50, Field.Store.NO));
        writer.addDocument(doc);
      }
      writer.deleteDocuments(new Term("id", "7"));
    }
    reader = DirectoryReader.open(directory);
    stock = searcher(reader);
    fusing = new RangeTreeSearcher(reader);
    fusing.setQueryCache(null);
  }

  @AfterEach
  void close() throws IOException {
    IOUtils.close(reader, directory);
  }

  private String word() {
    return "w" + random.nextInt(6);
  }

  private Query range(boolean needed) {
    int index = random.nextInt(FIELDS.size());
    Dimension field = FIELDS.get(index);
    String name = field.field();
    int min = 2 + random.nextInt(40);
    int max = min + random.nextInt(56);
    if (needed && index < GROUPED) {
      required.add(name);
    }
    Query points =
        switch (field.encoding()) {
          case LONG -> LongPoint.newRangeQuery(name, min, max);
          case INT -> IntPoint.newRangeQuery(name, min, max);
          case DOUBLE -> DoublePoint.newRangeQuery(name, min, max);
          default -> FloatPoint.newRangeQuery(name, min, max);
        };
    return switch (random.nextInt(5)) {
      case 0 -> points;
      case 3 -> index > 1 ? points : SortedNumericDocValuesField.newSlowRangeQuery(name, min, max);
      case 1 -> BoxQuery.builder().range(field, min, max).build();
      case 2 ->
          index > 1
              ? points
              : new IndexOrDocValuesQuery(
                  points, SortedNumericDocValuesField.newSlowRangeQuery(name, min, max));
      default -> stockRange(name, field, min, max);
    };
  }

  private Query any(int depth, boolean needed) {
    return switch (random.nextInt(depth == 0 ? 5 : 9)) {
      case 0 -> new TermQuery(new Term("text", word()));
      case 5 -> new BoostQuery(any(depth - 1, needed), random.nextInt(30) / 7f);
      case 6 -> new ConstantScoreQuery(any(depth - 1, needed));
      case 7, 8 -> bool(depth - 1, needed);
      default -> range(needed);
    };
  }

  private Query bool(int depth, boolean needed) {
    BooleanQuery.Builder bool = new BooleanQuery.Builder();
    Occur[] occurs = {
      Occur.MUST, Occur.MUST, Occur.FILTER, Occur.FILTER, Occur.SHOULD, Occur.SHOULD, Occur.MUST_NOT
    };
    int optional = 0;
    for (int clauses = 1 + random.nextInt(5); clauses > 0; clauses--) {
      Occur occur = occurs[random.nextInt(occurs.length)];
      optional += occur == Occur.SHOULD ? 1 : 0;
      bool.add(any(depth, needed && (occur == Occur.MUST || occur == Occur.FILTER)), occur);
    }
    return bool.setMinimumNumberShouldMatch(
            random.nextInt(3) == 0 ? random.nextInt(optional + 1) : 0)
        .build();
  }

  private static List<String> scored(TopDocs top) {
    return Arrays.stream(top.scoreDocs).map(hit -> hit.doc + "=" + hit.score).toList();
  }

  /** The fields of the widest box that a query requires. */
  private static Set<String> boxed(Query query) {
    Set<String> fields = new HashSet<>();
    query.visit(
        new QueryVisitor() {
          @Override
          public QueryVisitor getSubVisitor(Occur occur, Query parent) {
            if (parent instanceof BoxQuery box) {
              box.region().conditions().forEach(range -> fields.add(range.field()));
            }
            return this;
          }
        });
    return fields;
  }

  @Test
  void hitsAndScoresStayAndRequiredRangesAreFused() throws IOException {
    int fused = 0;
    for (int i = 0; i < 1500; i++) {
      required.clear();
      Query query = bool(2, true);
      List<String> expected = scored(stock.search(query, reader.maxDoc()));
      assertEquals(expected, scored(fusing.search(query, reader.maxDoc())), query::toString);
      assertEquals(
          scored(stock.search(query, 3)), scored(fusing.search(query, 3)), query::toString);
      Query hosted = RangeTreeSearcher.fuse(stock.rewrite(query), reader, route -> {});
      assertEquals(expected, scored(stock.search(hosted, reader.maxDoc())), query::toString);
      assertEquals(expected.size(), fusing.count(query), query::toString);
      if (required.size() >= 2 && !expected.isEmpty()) {
        assertTrue(boxed(hosted).containsAll(required), query::toString);
        fused++;
      }
    }
    assertTrue(fused > 250, "fused " + fused);
  }

  @Test
  void theTreeAnswersAStockConjunction() throws IOException {
    Query query = and(LongField.newRangeQuery("a", 10, 60), IntField.newRangeQuery("b", 30, 90));
    Set<Route> routes = new HashSet<>();
    assertEquals(
        hits(stock, query), hits(stock, RangeTreeSearcher.fuse(query, reader, routes::add)));
    assertEquals(Set.of(Route.TREE), routes);
  }

  @Test
  void anOptionalRangeStaysOutOfTheBox() throws IOException {
    Query query =
        new BooleanQuery.Builder()
            .add(LongField.newRangeQuery("a", 10, 60), Occur.FILTER)
            .add(IntField.newRangeQuery("b", 30, 90), Occur.SHOULD)
            .build();
    assertSame(query, RangeTreeSearcher.fuse(query, reader, route -> {}));
  }
}
