package io.github.rangetree.solr.facet;

import io.github.rangetree.internal.host.breakdown.Cell;
import io.github.rangetree.internal.host.breakdown.Outline;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.jspecify.annotations.Nullable;

/** The metrics and facets that stand side by side in a JSON bucket. */
record JsonLevel(
    Outline outline, Map<String, JsonMetric> metrics, Map<String, JsonLevel.Facet> facets) {
  /** A facet: the branches that it needs, and how they become its result. */
  interface Facet {
    List<Outline.Branch> branches();

    /** Its branches are those of the parent from {@code first} on. */
    Object result(Cell parent, int first) throws IOException, Declined;
  }

  SimpleOrderedMap<Object> bucket(@Nullable Object label, Cell cell) throws IOException, Declined {
    return bucket(label, cell, metrics.keySet());
  }

  /** The same with the metrics in some order. */
  SimpleOrderedMap<Object> bucket(@Nullable Object label, Cell cell, Collection<String> order)
      throws IOException, Declined {
    SimpleOrderedMap<Object> bucket = new SimpleOrderedMap<>();
    if (label != null) {
      bucket.add("val", label);
    }
    bucket.add("count", (long) cell.count());
    if (cell.count() == 0) {
      return bucket;
    }
    for (String key : order) {
      Object value = Objects.requireNonNull(metrics.get(key)).value(cell);
      if (value != null) {
        bucket.add(key, value);
      }
    }
    int first = 0;
    for (Map.Entry<String, Facet> facet : facets.entrySet()) {
      bucket.add(facet.getKey(), facet.getValue().result(cell, first));
      first += facet.getValue().branches().size();
    }
    return bucket;
  }
}
