/** Breaks the hits of a region down into the nested buckets that a server's request names. */
@NullMarked
package io.github.rangetree.internal.host.breakdown;

import org.jspecify.annotations.NullMarked;
