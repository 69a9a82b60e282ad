/** Gives the commands access to a Lucene index. */
@NullMarked
package io.github.rangetree.cli.index;

import org.jspecify.annotations.NullMarked;
