/** Chooses a segment's cheapest route to a region. Internal: it may change in any release. */
@NullMarked
package io.github.rangetree.internal.plan;

import org.jspecify.annotations.NullMarked;
