package io.github.rangetree;

import static io.github.rangetree.Fixtures.X;
import static io.github.rangetree.Fixtures.XY;
import static io.github.rangetree.Fixtures.Y;
import static io.github.rangetree.Fixtures.add;
import static io.github.rangetree.Fixtures.and;
import static io.github.rangetree.Fixtures.box;
import static io.github.rangetree.Fixtures.config;
import static io.github.rangetree.Fixtures.point;
import static io.github.rangetree.Fixtures.searcher;
import static io.github.rangetree.Fixtures.tinyNodes;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.math.BigInteger;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.TieredMergePolicy;
import org.apache.lucene.search.Query;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.IOUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Aggregates with known answers, each once by visiting and once from a tree. */
class KnownAggregatesTest {
  /** Enough copies of the documents that the tree describes them. */
  private static final int MANY = 20_000;

  private static final BoxQuery ALL = BoxQuery.builder().range(Y, 1, 1).build();

  private final Set<Route> routes = new HashSet<>();
  private final Directory directory = new ByteBuffersDirectory();
  private DirectoryReader reader;

  @AfterEach
  void close() throws IOException {
    IOUtils.close(reader, directory);
  }

  /** Indexes copies of documents with y = 1, and the outsiders with y = 2. */
  private BoxAggregates index(
      Dimension field, int copies, BoxQuery box, List<List<Number>> docs, Number... outsiders)
      throws IOException {
    Codec codec =
        RangeTreeCodec.wrap(Codec.getDefault(), FieldGroup.of("g", field, Y).withMeasures(field));
    try (IndexWriter writer = new IndexWriter(directory, config(codec).setRAMBufferSizeMB(200))) {
      for (int i = 0; i < copies * docs.size() + outsiders.length; i++) {
        Document doc = new Document();
        add(doc, Y, i < outsiders.length ? 2 : 1);
        (i < outsiders.length ? List.of(outsiders[i]) : docs.get(i % docs.size()))
            .forEach(value -> add(doc, field, value));
        writer.addDocument(doc);
      }
    }
    reader = DirectoryReader.open(directory);
    return new BoxAggregates(searcher(reader), box.observedBy(routes::add));
  }

  private static List<List<Number>> each(Number... values) {
    return Stream.of(values).map(List::of).toList();
  }

  private List<Integer> counts(List<Bucket> buckets, int copies) {
    assertEquals(copies == MANY, routes.contains(Route.DESCRIBED));
    return buckets.stream().map(bucket -> bucket.count() / copies).toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, MANY})
  void aHistogramCountsADocumentOnceInEachOfItsBuckets(int copies) throws IOException {
    BoxQuery box = BoxQuery.builder().range(X, 0, 9).range(Y, 1, 1).build();
    BoxAggregates hits = index(X, copies, box, List.of(List.of(1, 25), List.of(2, 3), List.of(50)));
    List<Bucket> buckets = hits.histogram(X, Buckets.ofWidth(10));
    assertEquals(
        List.of(
            new Bucket(new Interval(0L, 10L), 2 * copies),
            new Bucket(new Interval(10L, 20L), 0),
            new Bucket(new Interval(20L, 30L), copies)),
        buckets);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, MANY})
  void edgesAreRoundedAsTheFloatsWere(int copies) throws IOException {
    Dimension field = Dimension.ofFloat("x");
    BoxAggregates hits = index(field, copies, ALL, each(0.04f));
    assertEquals(
        List.of(0, 1), counts(hits.histogram(field, Buckets.ofEdges(0.01, 0.04, 0.06)), copies));
    assertEquals(
        List.of(new Bucket(new Interval(0.04, 0.05), copies)),
        hits.histogram(field, Buckets.ofWidth(0.01)));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, MANY})
  void longSumsDoNotOverflow(int copies) throws IOException {
    BoxAggregates hits =
        index(X, copies, ALL, each(Long.MAX_VALUE, Long.MAX_VALUE, -5L, Long.MIN_VALUE, 7L));
    BigInteger sum = hits.summary(X).exactSum();
    assertEquals(BigInteger.ONE.shiftLeft(63).multiply(BigInteger.valueOf(copies)), sum);
    assertEquals(copies == MANY, routes.contains(Route.DESCRIBED));
    assertThrows(ArithmeticException.class, sum::longValueExact);
    assertEquals(List.of(Long.MIN_VALUE, 7L, Long.MAX_VALUE), hits.percentiles(X, 0, 50, 100));
    assertEquals(List.of(1, 1, 1, 2), counts(hits.histogram(X, Buckets.ofWidth(1L << 62)), copies));
    assertTrue(
        assertThrows(IllegalArgumentException.class, () -> hits.histogram(X, Buckets.ofWidth(1)))
            .getMessage()
            .contains("65536 buckets"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, MANY})
  void doubleSumsAreCompensatedAndNothingLeaksIn(int copies) throws IOException {
    Dimension field = Dimension.ofDouble("x");
    BoxAggregates hits =
        index(field, copies, ALL, each(1e17, 1.0, -1e17), Double.NaN, Double.POSITIVE_INFINITY);
    assertEquals(copies, hits.summary(field).sum());
    assertEquals(copies == MANY, routes.contains(Route.DESCRIBED));
    assertEquals(Optional.of(1e17), hits.max(field));
    BoxAggregates infinite =
        new BoxAggregates(searcher(reader), BoxQuery.builder().atLeast(field, 2).build());
    assertEquals(Double.POSITIVE_INFINITY, infinite.summary(field).sum());
    assertEquals(
        List.of(new Bucket(new Interval((long) 1e17, (long) 2e17), copies)),
        infinite.histogram(field, Buckets.ofWidth(1e17)));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, MANY})
  void calendarBucketsFollowTheZone(int copies) throws IOException {
    // In Berlin, 28 March 2021 had 23 hours.
    Number[] times =
        Stream.of("27T22:59", "27T23:00", "28T21:59", "28T22:00", "31T22:00")
            .map(time -> Instant.parse("2021-03-" + time + ":00Z").toEpochMilli())
            .toArray(Number[]::new);
    BoxAggregates hits = index(X, copies, ALL, each(times));
    ZoneId berlin = ZoneId.of("Europe/Berlin");
    assertEquals(
        List.of(1, 2, 1, 0, 0, 1),
        counts(hits.histogram(X, Buckets.ofCalendar(ChronoUnit.DAYS, berlin)), copies));
    assertEquals(
        List.of(3, 2),
        counts(hits.histogram(X, Buckets.ofCalendar(ChronoUnit.WEEKS, berlin)), copies));
    assertEquals(
        List.of(4, 1),
        counts(hits.histogram(X, Buckets.ofCalendar(IsoFields.QUARTER_YEARS, berlin)), copies));
    assertEquals(
        List.of(5),
        counts(hits.histogram(X, Buckets.ofCalendar(ChronoUnit.MONTHS, ZoneOffset.UTC)), copies));
    assertEquals(97, hits.histogram(X, Buckets.ofCalendar(ChronoUnit.HOURS, berlin)).size());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, MANY})
  void unsignedLongsAddUpAndSortAsSuch(int copies) throws IOException {
    Dimension field = Dimension.of("x", Dimension.Encoding.UNSIGNED_LONG);
    BoxAggregates hits = index(field, copies, ALL, each(-1L, 1L));
    assertEquals(BigInteger.valueOf(copies).shiftLeft(64), hits.summary(field).exactSum());
    assertEquals(Optional.of(BigInteger.ONE), hits.min(field));
  }

  @Test
  void negativeZeroGetsABucket() throws IOException {
    Dimension field = Dimension.ofDouble("x");
    assertEquals(
        List.of(1, 1),
        counts(index(field, 1, ALL, each(-0.0, 0.5)).histogram(field, Buckets.ofWidth(1)), 1));
  }

  @Test
  void softDeletesAndUpdatesCountBeforeAndAfterAMerge() throws IOException {
    try (IndexWriter writer =
        new IndexWriter(
            directory,
            config(tinyNodes(XY.withMeasures(X)))
                .setSoftDeletesField("gone")
                .setMaxFullFlushMergeWaitMillis(0)
                .setMergePolicy(NoMergePolicy.INSTANCE))) {
      for (int x = 1; x <= 3; x++) {
        writer.addDocument(point(x, x, 1));
      }
      writer.commit();
      writer.updateDocValues(new Term("id", "2"), new NumericDocValuesField("gone", 1));
      writer.updateNumericDocValue(new Term("id", "3"), "x", 30);
      for (Route route : List.of(Route.FALLBACK, Route.TREE)) {
        try (DirectoryReader now = DirectoryReader.open(writer)) {
          routes.clear();
          BoxAggregates hits =
              new BoxAggregates(searcher(now), box(0, 100, 1, 1).observedBy(routes::add));
          assertEquals(2, hits.count());
          assertEquals(31, hits.summary(X).sum());
          assertEquals(Set.of(route), routes);
        }
        writer.getConfig().setMergePolicy(new TieredMergePolicy());
        writer.forceMerge(1);
      }
    }
  }

  @Test
  void otherClausesAreVisitedAndMistakesAreNamed() throws IOException {
    BoxAggregates hits = index(X, MANY, ALL, each(1, 2, 3));
    Query narrowed = and(ALL.observedBy(routes::add), LongPoint.newSetQuery("twin_x", 1, 3));
    assertEquals(4.0 * MANY, new BoxAggregates(searcher(reader), narrowed).summary(X).sum());
    assertFalse(routes.contains(Route.DESCRIBED));
    assertEquals(Optional.empty(), hits.min(Dimension.ofLong("absent")));
    assertTrue(
        assertThrows(IllegalArgumentException.class, () -> hits.min(Dimension.ofDouble("x")))
            .getMessage()
            .contains("x:long"));
    assertThrows(IllegalArgumentException.class, () -> hits.percentiles(X, 101));
    assertThrows(IllegalArgumentException.class, () -> Buckets.ofEdges(2, 1));
    assertThrows(IllegalArgumentException.class, () -> Buckets.ofWidth(0));
    assertThrows(
        IllegalArgumentException.class,
        () -> hits.heatMap(X, Buckets.ofWidth(1e-4), X, Buckets.ofWidth(0.1)));
  }
}
