/**
 * Range filters on several numeric fields, answered from a layered range tree in each segment.
 *
 * <p>Declare a {@link io.github.rangetree.FieldGroup}, index with {@link
 * io.github.rangetree.RangeTreeCodec}, and search with {@link io.github.rangetree.BoxQuery}.
 * Packages under {@code internal} are not API.
 */
@NullMarked
package io.github.rangetree;

import org.jspecify.annotations.NullMarked;
