package io.github.rangetree.opensearch.aggregation;

import io.github.rangetree.internal.host.breakdown.Cell;
import io.github.rangetree.internal.host.breakdown.Split;
import io.github.rangetree.internal.host.shard.TopCells;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;
import org.opensearch.search.DocValueFormat;
import org.opensearch.search.aggregations.BucketOrder;
import org.opensearch.search.aggregations.InternalAggregation;
import org.opensearch.search.aggregations.InternalOrder;
import org.opensearch.search.aggregations.bucket.BucketUtils;
import org.opensearch.search.aggregations.bucket.MultiBucketsAggregation;
import org.opensearch.search.aggregations.bucket.terms.LongTerms;
import org.opensearch.search.aggregations.bucket.terms.StringTerms;
import org.opensearch.search.aggregations.bucket.terms.TermsAggregationBuilder;
import org.opensearch.search.aggregations.bucket.terms.TermsAggregator;
import org.opensearch.search.aggregations.support.ValuesSource;
import org.opensearch.search.internal.SearchContext;

/** A {@code terms} aggregation on keywords or whole numbers, cut as a shard or slice cuts it. */
final class TermBuckets {
  /** With more terms, the host's arrays do better than a cell for each. */
  private static final int MAX_TERMS = 1 << 13;

  private final TermsAggregationBuilder builder;
  private final TermsAggregator.BucketCountThresholds limits;
  private final DocValueFormat format;
  private final InternalAggregation empty;
  private final Level below;

  /** Null for an order that needs the buckets' own results. */
  private final @Nullable TopCells top;

  private TermBuckets(
      TermsAggregationBuilder builder, Source source, InternalAggregation empty, Level below) {
    this.builder = builder;
    this.format = source.config().format();
    this.empty = empty;
    this.below = below;
    this.top =
        Map.of(
                BucketOrder.compound(BucketOrder.count(false)), TopCells.MOST,
                BucketOrder.key(true), TopCells.FIRST,
                BucketOrder.key(false), TopCells.LAST)
            .get(builder.order());
    boolean suggested = builder.shardSize() < 0 && !InternalOrder.isKeyOrder(builder.order());
    this.limits =
        new TermsAggregator.BucketCountThresholds(
            builder.minDocCount(),
            builder.shardMinDocCount(),
            builder.size(),
            suggested
                ? BucketUtils.suggestShardSideQueueSize(builder.size())
                : builder.shardSize());
    limits.ensureValidity();
  }

  /** Null if the aggregation is the host's. */
  static @Nullable Division of(
      TermsAggregationBuilder builder,
      Source source,
      SearchContext search,
      InternalAggregation empty,
      Level below)
      throws IOException {
    if (builder.includeExclude() != null
        || builder.minDocCount() == 0
        || builder.shardMinDocCount() > 0
        || "map".equals(builder.executionHint())) {
      return null;
    }
    TermBuckets terms = new TermBuckets(builder, source, empty, below);
    if (source.config().getValuesSource() instanceof ValuesSource.Bytes.WithOrdinals ordinals) {
      LeafReaderContext any = search.searcher().getIndexReader().leaves().get(0);
      SortedSetDocValues all = ordinals.globalOrdinalsValues(any);
      return !ordinals.supportsGlobalOrdinalsMapping() || all.getValueCount() > MAX_TERMS
          ? null
          : new Division(
              new Split.Terms(source.field(), ordinals::globalOrdinalsMapping),
              terms.keywords(ordinals, any));
    }
    return Objects.requireNonNull(source.scale()).isWhole()
        ? new Division(new Split.Terms(source.field(), Split.Labels.KEYS), terms::numbers)
        : null;
  }

  private Division.Result keywords(
      ValuesSource.Bytes.WithOrdinals ordinals, LeafReaderContext any) {
    Map<Long, BytesRef> known = new HashMap<>();
    return (cell, branch) -> {
      List<Cell> cells = cell.buckets(branch);
      List<StringTerms.Bucket> buckets = new ArrayList<>();
      // Doc values serve only the thread that opened them.
      SortedSetDocValues terms = null;
      for (Cell bucket : candidates(cells)) {
        BytesRef term = known.get(bucket.label());
        if (term == null) {
          terms = terms != null ? terms : ordinals.globalOrdinalsValues(any);
          term = BytesRef.deepCopyOf(terms.lookupOrd(bucket.label()));
          known.put(bucket.label(), term);
        }
        buckets.add(
            new StringTerms.Bucket(
                term,
                bucket.count(),
                below.of(bucket),
                builder.showTermDocCountError(),
                0,
                format));
      }
      cut(buckets);
      return new StringTerms(
          empty.getName(),
          reduceOrder(),
          builder.order(),
          empty.getMetadata(),
          format,
          limits.getShardSize(),
          builder.showTermDocCountError(),
          others(cells, buckets),
          buckets,
          0,
          limits);
    };
  }

  private InternalAggregation numbers(Cell cell, int branch) throws IOException {
    List<Cell> cells = cell.buckets(branch);
    List<LongTerms.Bucket> buckets = new ArrayList<>();
    for (Cell bucket : candidates(cells)) {
      buckets.add(
          new LongTerms.Bucket(
              bucket.label(),
              bucket.count(),
              below.of(bucket),
              builder.showTermDocCountError(),
              0,
              format));
    }
    cut(buckets);
    return new LongTerms(
        empty.getName(),
        reduceOrder(),
        builder.order(),
        empty.getMetadata(),
        format,
        limits.getShardSize(),
        builder.showTermDocCountError(),
        others(cells, buckets),
        buckets,
        0,
        limits);
  }

  private List<Cell> candidates(List<Cell> cells) {
    return top == null ? cells : top.of(cells, limits.getShardSize());
  }

  /** Keeps the best buckets, in the order in which shards send them. */
  private void cut(List<? extends MultiBucketsAggregation.Bucket> buckets) {
    if (buckets.size() > limits.getShardSize()) {
      buckets.sort(builder.order().comparator());
      buckets.subList(limits.getShardSize(), buckets.size()).clear();
    }
    buckets.sort(reduceOrder().comparator());
  }

  private BucketOrder reduceOrder() {
    return InternalOrder.isKeyOrder(builder.order()) ? builder.order() : BucketOrder.key(true);
  }

  private static long others(List<Cell> all, List<? extends MultiBucketsAggregation.Bucket> kept) {
    return all.stream().mapToLong(Cell::count).sum()
        - kept.stream().mapToLong(MultiBucketsAggregation.Bucket::getDocCount).sum();
  }
}
