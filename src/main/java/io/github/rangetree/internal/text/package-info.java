/** Reading values from text. Internal: it may change in any release. */
@NullMarked
package io.github.rangetree.internal.text;

import org.jspecify.annotations.NullMarked;
