/** Tells what a segment offers to a region. Internal: it may change in any release. */
@NullMarked
package io.github.rangetree.internal.segment;

import org.jspecify.annotations.NullMarked;
