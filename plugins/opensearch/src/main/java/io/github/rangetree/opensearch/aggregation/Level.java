package io.github.rangetree.opensearch.aggregation;

import io.github.rangetree.internal.host.breakdown.Cell;
import io.github.rangetree.internal.host.breakdown.Outline;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.opensearch.search.aggregations.InternalAggregation;
import org.opensearch.search.aggregations.InternalAggregations;

/** Sibling aggregations: what they want of the trees, and how a cell becomes their results. */
record Level(Outline outline, List<Level.Result> results) {
  /** One aggregation's result for the documents of a cell. */
  interface Result {
    InternalAggregation of(Cell cell) throws IOException;
  }

  InternalAggregations of(Cell cell) throws IOException {
    List<InternalAggregation> all = new ArrayList<>(results.size());
    for (Result result : results) {
      all.add(result.of(cell));
    }
    return InternalAggregations.from(all);
  }
}
