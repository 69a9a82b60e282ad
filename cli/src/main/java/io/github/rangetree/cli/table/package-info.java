/** Reads tables from files and works out the types of their columns. */
@NullMarked
package io.github.rangetree.cli.table;

import org.jspecify.annotations.NullMarked;
