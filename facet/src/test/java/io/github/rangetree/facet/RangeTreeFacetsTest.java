package io.github.rangetree.facet;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.rangetree.BoxQuery;
import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.RangeTreeCodec;
import io.github.rangetree.RangeTreeSearcher;
import io.github.rangetree.Route;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.DoubleDocValuesField;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.facet.Facets;
import org.apache.lucene.facet.FacetsCollector;
import org.apache.lucene.facet.FacetsCollectorManager;
import org.apache.lucene.facet.StringDocValuesReaderState;
import org.apache.lucene.facet.StringValueFacetCounts;
import org.apache.lucene.facet.range.DoubleRange;
import org.apache.lucene.facet.range.DoubleRangeFacetCounts;
import org.apache.lucene.facet.range.LongRange;
import org.apache.lucene.facet.range.LongRangeFacetCounts;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.junit.jupiter.api.Test;

class RangeTreeFacetsTest {
  private static final Dimension MAKE = Dimension.ofKeyword("make");
  private static final Dimension YEAR = Dimension.ofLong("year");
  private static final Dimension PRICE = Dimension.ofRawDouble("price");
  private static final LongRange[] YEARS = {
    new LongRange("old", Long.MIN_VALUE, true, 10, false),
        new LongRange("middle", 5, true, 20, true),
    new LongRange("new", 25, false, Long.MAX_VALUE, true), new LongRange("none", 90, true, 99, true)
  };
  private static final DoubleRange[] PRICES = {
    new DoubleRange("cheap", 0, true, 25.5, false),
    new DoubleRange("dear", 50, false, Double.POSITIVE_INFINITY, true)
  };

  private static Query both(Query first, Query second) {
    return new BooleanQuery.Builder().add(first, Occur.FILTER).add(second, Occur.FILTER).build();
  }

  @Test
  void eachFacetIsLucenesUnderTheOtherSelections() throws IOException {
    Random random = new Random(3);
    Codec codec = RangeTreeCodec.wrap(Codec.getDefault(), FieldGroup.of("cars", MAKE, YEAR, PRICE));
    try (Directory directory = new ByteBuffersDirectory();
        IndexWriter writer =
            new IndexWriter(
                directory, new IndexWriterConfig().setCodec(codec).setMaxBufferedDocs(15_000))) {
      for (int i = 0; i < 40_000; i++) {
        Document doc = new Document();
        for (int makes = random.nextInt(9) == 0 ? random.nextInt(3) : 1; makes > 0; makes--) {
          doc.add(new KeywordField("make", "m" + random.nextInt(5 + i / 5000), Field.Store.NO));
        }
        doc.add(new NumericDocValuesField("year", random.nextInt(30)));
        doc.add(
            new DoubleDocValuesField(
                "price", i % 99 == 0 ? Double.POSITIVE_INFINITY : random.nextInt(200) / 2.0));
        writer.addDocument(doc);
      }
      writer.deleteDocuments(new Term("make", "m4"));
      try (DirectoryReader reader = DirectoryReader.open(writer)) {
        IndexSearcher stock = new IndexSearcher(reader);
        Set<Route> routes = new HashSet<>();
        Query base = BoxQuery.builder().atLeast(PRICE, 3).build().observedBy(routes::add);
        Query make = KeywordField.newExactQuery("make", "m1");
        Query year = NumericDocValuesField.newSlowRangeQuery("year", 3, 27);
        Facets facets =
            RangeTreeFacets.builder(new RangeTreeSearcher(reader), base)
                .terms(MAKE)
                .ranges(YEAR, YEARS)
                .ranges(PRICE, PRICES)
                .select("make", make)
                .select("year", year)
                .count();
        assertTrue(routes.contains(Route.DESCRIBED), routes::toString);

        Facets makes =
            new StringValueFacetCounts(
                new StringDocValuesReaderState(reader, "make"), collect(stock, both(base, year)));
        Facets years = new LongRangeFacetCounts("year", collect(stock, both(base, make)), YEARS);
        Facets prices =
            new DoubleRangeFacetCounts(
                "price", collect(stock, both(base, both(make, year))), PRICES);
        assertEquals(makes.getTopChildren(4, "make"), facets.getTopChildren(4, "make"));
        assertEquals(makes.getSpecificValue("make", "m7"), facets.getSpecificValue("make", "m7"));
        assertEquals(years.getAllChildren("year"), facets.getAllChildren("year"));
        // Lucene 9 gives all ranges as the top ones, in their own order.
        assertEquals(
            List.of("middle", "old", "new"),
            Stream.of(facets.getTopChildren(9, "year").labelValues)
                .map(child -> child.label)
                .toList());
        assertEquals(prices.getAllChildren("price"), facets.getAllChildren("price"));
        assertEquals("make", facets.getAllDims(1).get(0).dim);
        assertThrows(IllegalArgumentException.class, () -> facets.getAllChildren("colour"));
      }
    }
  }

  private static FacetsCollector collect(IndexSearcher searcher, Query query) throws IOException {
    return searcher.search(query, new FacetsCollectorManager());
  }
}
