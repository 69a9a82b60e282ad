/**
 * Says what a query asks, in terms that hold for every segment. Internal: it may change in any
 * release.
 */
@NullMarked
package io.github.rangetree.internal.region;

import org.jspecify.annotations.NullMarked;
