/** Answers Elasticsearch's own aggregations from trees. Not for use outside the plugin. */
@NullMarked
package io.github.rangetree.elasticsearch.aggregation;

import org.jspecify.annotations.NullMarked;
