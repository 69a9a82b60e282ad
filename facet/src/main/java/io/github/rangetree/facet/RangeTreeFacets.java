package io.github.rangetree.facet;

import io.github.rangetree.BoxAggregates;
import io.github.rangetree.BoxQuery;
import io.github.rangetree.Dimension;
import io.github.rangetree.Interval;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.lucene.facet.FacetResult;
import org.apache.lucene.facet.Facets;
import org.apache.lucene.facet.LabelAndValue;
import org.apache.lucene.facet.range.DoubleRange;
import org.apache.lucene.facet.range.LongRange;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;

/**
 * Keyword and range facets that need no {@code FacetsCollector}. Their counts are those of {@code
 * StringValueFacetCounts}, {@code LongRangeFacetCounts} and {@code DoubleRangeFacetCounts}. As in a
 * drill sideways, each is counted under all selections but its own. A facet is named by its field.
 */
public final class RangeTreeFacets extends Facets {
  private final Map<String, Counted> facets;

  private RangeTreeFacets(Map<String, Counted> facets) {
    this.facets = facets;
  }

  /** Starts the facets of the hits of a query. */
  public static Builder builder(IndexSearcher searcher, Query query) {
    return new Builder(searcher, query);
  }

  private Counted facet(String name, String[] path, int depth) {
    Counted facet = facets.get(name);
    if (facet == null) {
      throw new IllegalArgumentException(
          "there is no facet \"" + name + "\"; there are " + facets.keySet());
    }
    if (path.length != depth) {
      throw new IllegalArgumentException(
          "the path must have length " + depth + ", got " + List.of(path));
    }
    return facet;
  }

  @Override
  public FacetResult getAllChildren(String dim, String... path) {
    Counted facet = facet(dim, path, 0);
    return facet.result(dim, facet.all(), facet.all().size());
  }

  @Override
  public FacetResult getTopChildren(int topN, String dim, String... path) {
    validateTopN(topN);
    return facet(dim, path, 0).top(dim, topN);
  }

  /** The count of one label; zero for a term that no hit has. */
  @Override
  public Number getSpecificValue(String dim, String... path) {
    for (LabelAndValue child : facet(dim, path, 1).all()) {
      if (child.label.equals(path[0])) {
        return child.value;
      }
    }
    return 0;
  }

  @Override
  public List<FacetResult> getAllDims(int topN) {
    validateTopN(topN);
    return facets.keySet().stream()
        .map(name -> getTopChildren(topN, name))
        .sorted(
            Comparator.<FacetResult>comparingInt(result -> -result.value.intValue())
                .thenComparing(result -> result.dim))
        .toList();
  }

  /** Gathers the facets, and what the user has selected in them. */
  public static final class Builder {
    private interface Counter {
      Counted count(Query hits) throws IOException;
    }

    private final IndexSearcher searcher;
    private final Query query;
    private final Map<String, Counter> counters = new LinkedHashMap<>();
    private final Map<String, Query> selections = new LinkedHashMap<>();

    private Builder(IndexSearcher searcher, Query query) {
      this.searcher = searcher;
      this.query = query;
    }

    /** Counts each value of a keyword or numeric field. */
    public Builder terms(Dimension field) {
      return add(field, hits -> Counted.ofTerms(new BoxAggregates(searcher, hits), field));
    }

    /** Counts ranges of whole numbers, which may overlap. */
    public Builder ranges(Dimension field, LongRange... ranges) {
      List<Interval> intervals = new ArrayList<>();
      List<BoxQuery> boxes = new ArrayList<>();
      for (LongRange range : ranges) {
        intervals.add(new Interval(range.min, BigInteger.valueOf(range.max).add(BigInteger.ONE)));
        boxes.add(BoxQuery.builder().range(field, range.min, range.max).build());
      }
      return ranges(field, Stream.of(ranges).map(range -> range.label).toList(), intervals, boxes);
    }

    /** Counts ranges of doubles, which may overlap. */
    public Builder ranges(Dimension field, DoubleRange... ranges) {
      boolean floats =
          field.encoding() == Dimension.Encoding.FLOAT
              || field.encoding() == Dimension.Encoding.RAW_FLOAT;
      List<Interval> intervals = new ArrayList<>();
      List<BoxQuery> boxes = new ArrayList<>();
      for (DoubleRange range : ranges) {
        double from = floats ? floatAtOrAbove(range.min) : range.min;
        // NaN is the one value beyond infinity.
        double beyond = range.max == Double.POSITIVE_INFINITY ? Double.NaN : Math.nextUp(range.max);
        double to = floats ? floatAtOrAbove(beyond) : beyond;
        intervals.add(new Interval(from, to));
        boxes.add(BoxQuery.builder().range(field, from, true, to, false).build());
      }
      return ranges(field, Stream.of(ranges).map(range -> range.label).toList(), intervals, boxes);
    }

    private static double floatAtOrAbove(double value) {
      return (float) value < value ? Math.nextUp((float) value) : (float) value;
    }

    private Builder ranges(
        Dimension field, List<String> labels, List<Interval> intervals, List<BoxQuery> boxes) {
      Query any = BoxQuery.builder().either(boxes.toArray(BoxQuery[]::new)).build();
      return add(
          field,
          hits -> {
            int documents = new BoxAggregates(searcher, all(List.of(hits, any))).count();
            return Counted.ofRanges(
                new BoxAggregates(searcher, hits), field, labels, intervals, documents);
          });
    }

    private Builder add(Dimension field, Counter counter) {
      if (counters.putIfAbsent(field.field(), counter) != null) {
        throw new IllegalArgumentException("field \"" + field.field() + "\" already has a facet");
      }
      return this;
    }

    /**
     * Narrows every facet but that of {@code field}. Several filters for one field are
     * alternatives.
     */
    public Builder select(String field, Query filter) {
      selections.merge(
          field,
          filter,
          (first, second) ->
              new BooleanQuery.Builder()
                  .add(first, Occur.SHOULD)
                  .add(second, Occur.SHOULD)
                  .build());
      return this;
    }

    private static Query all(List<Query> filters) {
      BooleanQuery.Builder all = new BooleanQuery.Builder();
      filters.forEach(filter -> all.add(filter, Occur.FILTER));
      return all.build();
    }

    /** Counts all facets. */
    public RangeTreeFacets count() throws IOException {
      Map<String, Counted> facets = new LinkedHashMap<>();
      for (Map.Entry<String, Counter> facet : counters.entrySet()) {
        List<Query> filters = new ArrayList<>(List.of(query));
        selections.forEach(
            (field, filter) -> {
              if (!field.equals(facet.getKey())) {
                filters.add(filter);
              }
            });
        facets.put(facet.getKey(), facet.getValue().count(all(filters)));
      }
      return new RangeTreeFacets(facets);
    }
  }
}
