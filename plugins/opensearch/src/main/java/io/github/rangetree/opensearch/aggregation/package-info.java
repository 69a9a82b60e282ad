/** Answers OpenSearch's own aggregations from trees. */
@NullMarked
package io.github.rangetree.opensearch.aggregation;

import org.jspecify.annotations.NullMarked;
