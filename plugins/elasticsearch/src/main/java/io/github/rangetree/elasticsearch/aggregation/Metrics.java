package io.github.rangetree.elasticsearch.aggregation;

import io.github.rangetree.internal.host.shard.Level;
import io.github.rangetree.internal.host.shard.Scale;
import java.util.HashMap;
import java.util.Map;
import org.elasticsearch.search.DocValueFormat;
import org.elasticsearch.search.aggregations.InternalAggregation;
import org.elasticsearch.search.aggregations.metrics.InternalAvg;
import org.elasticsearch.search.aggregations.metrics.InternalStats;
import org.elasticsearch.search.aggregations.metrics.InternalValueCount;
import org.elasticsearch.search.aggregations.metrics.Max;
import org.elasticsearch.search.aggregations.metrics.Min;
import org.elasticsearch.search.aggregations.metrics.Sum;
import org.jspecify.annotations.Nullable;

/**
 * Makes the results of the exact metrics. Sketches are left alone: an exact answer would differ.
 */
final class Metrics {
  private Metrics() {}

  /** Takes the stock result for no documents; null for a metric that is the host's. */
  static Level.@Nullable Result<InternalAggregation> of(
      InternalAggregation empty, Source source, int at) {
    String name = empty.getName();
    Map<String, Object> meta = empty.getMetadata();
    DocValueFormat format = source.config().format();
    Scale scale = source.scale();
    if (empty.getClass() == InternalValueCount.class) {
      return cell -> new InternalValueCount(name, cell.values(at), meta);
    }
    if (scale == null) {
      return null;
    }
    Map<Class<?>, Level.Result<InternalAggregation>> results = new HashMap<>();
    results.put(Min.class, cell -> new Min(name, scale.min(cell, at), format, meta));
    results.put(Max.class, cell -> new Max(name, scale.max(cell, at), format, meta));
    if (scale.sums()) {
      results.put(Sum.class, cell -> new Sum(name, scale.sum(cell, at), format, meta));
      results.put(
          InternalAvg.class,
          cell -> new InternalAvg(name, scale.sum(cell, at), cell.values(at), format, meta));
      results.put(
          InternalStats.class,
          cell ->
              new InternalStats(
                  name,
                  cell.values(at),
                  scale.sum(cell, at),
                  scale.min(cell, at),
                  scale.max(cell, at),
                  format,
                  meta));
    }
    return results.get(empty.getClass());
  }
}
