/** Reads what people write in a query. */
@NullMarked
package io.github.rangetree.internal.text;

import org.jspecify.annotations.NullMarked;
