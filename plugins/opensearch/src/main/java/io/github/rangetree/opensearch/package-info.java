/**
 * The OpenSearch plugin. Its interface is its settings, its query and its route, not these classes.
 */
@NullMarked
package io.github.rangetree.opensearch;

import org.jspecify.annotations.NullMarked;
