package io.github.rangetree.opensearch.aggregation;

import io.github.rangetree.internal.host.breakdown.Cell;
import io.github.rangetree.internal.host.breakdown.Split;
import java.io.IOException;
import org.opensearch.search.aggregations.InternalAggregation;

/** A bucket aggregation: how it splits documents, and how its result is made. */
record Division(Split split, Division.Result result) {
  /** Makes the result from the buckets that a cell has in one branch. */
  interface Result {
    InternalAggregation of(Cell cell, int branch) throws IOException;
  }
}
