/** The Elasticsearch plugin. Its interface is its settings, its query and its route. */
@NullMarked
package io.github.rangetree.elasticsearch;

import org.jspecify.annotations.NullMarked;
