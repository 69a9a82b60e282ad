/**
 * The Solr plugin. Its interface is the names of these classes in solrconfig.xml, and its
 * parameters.
 */
@NullMarked
package io.github.rangetree.solr;

import org.jspecify.annotations.NullMarked;
