package io.github.rangetree.opensearch.aggregation;

import org.opensearch.search.internal.SearchContext;

/** How a search may run in OpenSearch 2. */
final class LineSearch {
  private LineSearch() {}

  /** Whether it sends the buckets of each segment as it goes. */
  static boolean streams(SearchContext search) {
    return false;
  }

  /** Whether its slices share a segment. */
  static boolean partitions(SearchContext search) {
    return false;
  }
}
