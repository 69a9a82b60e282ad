package io.github.rangetree.opensearch.aggregation;

import io.github.rangetree.internal.host.shard.Level;
import io.github.rangetree.internal.host.shard.Scale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.opensearch.search.DocValueFormat;
import org.opensearch.search.aggregations.InternalAggregation;
import org.opensearch.search.aggregations.metrics.InternalAvg;
import org.opensearch.search.aggregations.metrics.InternalMax;
import org.opensearch.search.aggregations.metrics.InternalMin;
import org.opensearch.search.aggregations.metrics.InternalStats;
import org.opensearch.search.aggregations.metrics.InternalSum;
import org.opensearch.search.aggregations.metrics.InternalValueCount;

/**
 * Makes the results of the exact metrics. Sketches are left alone: an exact answer would differ.
 */
final class Metrics {
  private Metrics() {}

  /** Takes the stock result for no documents; null for a metric that is the host's. */
  static Level.@Nullable Result<InternalAggregation> of(
      InternalAggregation empty, Source source, int measure) {
    String name = empty.getName();
    Map<String, Object> meta = empty.getMetadata();
    DocValueFormat format = source.config().format();
    Scale scale = source.scale();
    Class<?> kind = empty.getClass();
    if (kind == InternalValueCount.class) {
      return cell -> new InternalValueCount(name, cell.values(measure), meta);
    }
    if (scale == null) {
      return null;
    }
    if (kind == InternalMin.class) {
      return cell -> new InternalMin(name, scale.min(cell, measure), format, meta);
    }
    if (kind == InternalMax.class) {
      return cell -> new InternalMax(name, scale.max(cell, measure), format, meta);
    }
    if (kind == InternalSum.class && scale.sums()) {
      return cell -> new InternalSum(name, scale.sum(cell, measure), format, meta);
    }
    if (kind == InternalAvg.class && scale.sums()) {
      return cell ->
          new InternalAvg(name, scale.sum(cell, measure), cell.values(measure), format, meta);
    }
    if (kind == InternalStats.class && scale.sums()) {
      return cell ->
          new InternalStats(
              name,
              cell.values(measure),
              scale.sum(cell, measure),
              scale.min(cell, measure),
              scale.max(cell, measure),
              format,
              meta);
    }
    return null;
  }
}
