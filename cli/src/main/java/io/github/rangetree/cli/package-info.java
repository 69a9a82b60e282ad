/** The {@code rangetree} command line. Its commands and flags are API; its classes are not. */
@NullMarked
package io.github.rangetree.cli;

import org.jspecify.annotations.NullMarked;
