/** Answers Solr's own facets and statistics from trees. Not for use outside the plugin. */
@NullMarked
package io.github.rangetree.solr.facet;

import org.jspecify.annotations.NullMarked;
