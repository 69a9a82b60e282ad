/** Describes the hits of a box from trees where that is cheaper, and by visiting them elsewhere. */
@NullMarked
package io.github.rangetree.internal.aggregate;

import org.jspecify.annotations.NullMarked;
