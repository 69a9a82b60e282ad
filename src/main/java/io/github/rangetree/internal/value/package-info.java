/** Maps values to the keys by which trees order them. Internal: it may change in any release. */
@NullMarked
package io.github.rangetree.internal.value;

import org.jspecify.annotations.NullMarked;
