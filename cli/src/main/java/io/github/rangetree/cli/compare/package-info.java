/** Times queries on twin indexes, of which one has trees. */
@NullMarked
package io.github.rangetree.cli.compare;

import org.jspecify.annotations.NullMarked;
