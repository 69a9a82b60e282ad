/** Gives the users of lucene-facet their counts from range trees. */
@NullMarked
package io.github.rangetree.facet;

import org.jspecify.annotations.NullMarked;
