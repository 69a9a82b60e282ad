/**
 * Attaches trees to segments through a doc-values format, and maps fields and their values to the
 * tree's dimensions and keys. Internal: it may change in any release.
 */
@NullMarked
package io.github.rangetree.internal.codec;

import org.jspecify.annotations.NullMarked;
