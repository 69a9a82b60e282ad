package io.github.rangetree;

import io.github.rangetree.internal.aggregate.Axis;
import io.github.rangetree.internal.aggregate.BucketCounts;
import io.github.rangetree.internal.aggregate.Edges;
import io.github.rangetree.internal.aggregate.OrderStatistics;
import io.github.rangetree.internal.aggregate.Scope;
import io.github.rangetree.internal.aggregate.SortedTop;
import io.github.rangetree.internal.aggregate.Totals;
import io.github.rangetree.internal.region.Range;
import io.github.rangetree.internal.tree.Total;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.FieldDoc;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.TopFieldDocs;
import org.jspecify.annotations.Nullable;

/**
 * Exact aggregates over the hits of a query. Where the query is a box and that is cheaper, a
 * segment's tree answers without visiting the hits; everywhere else they are visited.
 *
 * <p>Sums and order statistics take every value of every hit, repeats included, even values outside
 * the box. A bucket counts a document once. A document without a value adds nothing. Values come
 * back as {@code Long}, {@code Double}, {@code Float} or, if unsigned, {@code BigInteger}, and are
 * ordered as Lucene orders them.
 *
 * <p>Each method runs on the calling thread, and throws {@link IllegalArgumentException} for a
 * field that is not numeric or that a tree knows by another encoding.
 */
public final class BoxAggregates {
  private final IndexSearcher searcher;
  private final Query query;
  private final Scope scope;

  /** Aggregates a {@link BoxQuery}, a conjunction of stock ranges, or any other query. */
  public BoxAggregates(IndexSearcher searcher, Query query) throws IOException {
    this(searcher, query, false);
  }

  BoxAggregates(IndexSearcher searcher, Query query, boolean alwaysDescribe) throws IOException {
    this.searcher = searcher;
    Query plain =
        query instanceof BoxQuery
            ? query
            : searcher.rewrite(
                RangeTreeSearcher.fuse(
                    new ConstantScoreQuery(query), searcher.getIndexReader(), BoxQuery.UNOBSERVED));
    this.query = plain instanceof ConstantScoreQuery constant ? constant.getQuery() : plain;
    this.scope =
        this.query instanceof BoxQuery box
            ? new Scope(searcher, box, box.ranges(), box.observer(), alwaysDescribe)
            : new Scope(searcher, this.query, List.of(), BoxQuery.UNOBSERVED, false);
  }

  /** Whether any document matches. */
  public boolean any() throws IOException {
    return scope.any();
  }

  /** The number of documents that match. */
  public int count() throws IOException {
    return scope.count();
  }

  /** The least value of a field. */
  public Optional<Number> min(Dimension field) throws IOException {
    return extreme(field, Summary::min, Total::min);
  }

  /** The greatest value of a field. */
  public Optional<Number> max(Dimension field) throws IOException {
    return extreme(field, Summary::max, Total::max);
  }

  private Optional<Number> extreme(
      Dimension field, Function<Summary, Optional<Number>> ofMeasure, ToLongFunction<Total> end)
      throws IOException {
    if (!scope.hasTreeOver(field)) {
      return ofMeasure.apply(summary(field));
    }
    scope.check(field);
    Total span = Totals.extremes(scope, field, Long.MIN_VALUE, Long.MAX_VALUE);
    return span.count() == 0
        ? Optional.empty()
        : Optional.of(Keys.toNumber(field.encoding(), end.applyAsLong(span)));
  }

  /**
   * The count, sum, mean and extremes of a field. It is fast for {@link FieldGroup#withMeasures
   * measures}.
   */
  public Summary summary(Dimension field) throws IOException {
    scope.check(field);
    return new Summary(field, Totals.sum(scope, field));
  }

  /** The k-th least value of a field, counted from one; empty if there are fewer. */
  public Optional<Number> kth(Dimension field, long k) throws IOException {
    if (k < 1) {
      throw new IllegalArgumentException("k counts from 1, got " + k);
    }
    OrderStatistics order = order(field, 1);
    return k > order.atMost(Long.MAX_VALUE)
        ? Optional.empty()
        : Optional.of(Keys.toNumber(field.encoding(), order.kth(k)));
  }

  /** The number of a field's values that are less than {@code value}. */
  public long rank(Dimension field, Number value) throws IOException {
    Range below = Range.between(field, null, true, value, false);
    OrderStatistics order = order(field, 0);
    return below.min() > below.max() ? 0 : order.atMost(below.max());
  }

  /**
   * Nearest-rank percentiles: for each p, the least value that p percent of the values do not
   * exceed. The list is empty if there are no values.
   *
   * @param percents from 0, the minimum, to 100
   */
  public List<Number> percentiles(Dimension field, double... percents) throws IOException {
    for (double percent : percents) {
      if (!(percent >= 0 && percent <= 100)) {
        throw new IllegalArgumentException("a percentile is from 0 to 100, got " + percent);
      }
    }
    OrderStatistics order = order(field, percents.length);
    BigDecimal count = BigDecimal.valueOf(order.atMost(Long.MAX_VALUE));
    List<Number> values = new ArrayList<>();
    for (int i = 0; i < percents.length && count.signum() > 0; i++) {
      BigDecimal k = count.multiply(BigDecimal.valueOf(percents[i])).movePointLeft(2);
      values.add(
          Keys.toNumber(
              field.encoding(),
              order.kth(Math.max(1, k.setScale(0, RoundingMode.CEILING).longValue()))));
    }
    return List.copyOf(values);
  }

  private OrderStatistics order(Dimension field, int bisections) throws IOException {
    scope.check(field);
    return new OrderStatistics(scope, field, bisections);
  }

  /**
   * The documents in each bucket of a field, empty buckets included.
   *
   * @throws IllegalArgumentException for more than 65,536 buckets
   */
  public List<Bucket> histogram(Dimension field, Buckets buckets) throws IOException {
    List<Interval> intervals = buckets.intervals(scope, field);
    int[] counts = BucketCounts.of(scope, axis(field, intervals), null);
    return IntStream.range(0, counts.length)
        .mapToObj(i -> new Bucket(intervals.get(i), counts[i]))
        .toList();
  }

  /**
   * The documents in each pair of buckets of two fields.
   *
   * @throws IllegalArgumentException for more than 65,536 cells
   */
  public HeatMap heatMap(Dimension across, Buckets columns, Dimension down, Buckets rows)
      throws IOException {
    List<Interval> first = columns.intervals(scope, across);
    List<Interval> second = rows.intervals(scope, down);
    Edges.checkLimit((long) first.size() * second.size(), Buckets.LIMIT);
    return new HeatMap(
        first, second, BucketCounts.of(scope, axis(across, first), axis(down, second)));
  }

  private static Axis axis(Dimension field, List<Interval> intervals) {
    return new Axis(
        field,
        intervals.stream().map(i -> Range.between(field, i.from(), true, i.to(), false)).toList());
  }

  /** As {@link #top(SortField, int, FieldDoc)}, from the first hit. */
  public TopFieldDocs top(SortField sort, int k) throws IOException {
    return top(sort, k, null);
  }

  /**
   * What {@link IndexSearcher#searchAfter(ScoreDoc, Query, int, Sort)} gives for this sort, with
   * the exact total.
   *
   * @param after the last hit of the page before, or null
   */
  public TopFieldDocs top(SortField sort, int k, @Nullable FieldDoc after) throws IOException {
    if (k < 1 || sort.needsScores()) {
      throw new IllegalArgumentException(
          "top needs a k of 1 or more and a sort by field, got " + k + " and " + sort);
    }
    int most = Math.min(k, Math.max(1, searcher.getIndexReader().maxDoc()));
    return SortedTop.of(scope, sort.rewrite(searcher), most, after);
  }
}
