/** Hands a region's documents to Lucene in doc order. Internal: it may change in any release. */
@NullMarked
package io.github.rangetree.internal.hits;

import org.jspecify.annotations.NullMarked;
