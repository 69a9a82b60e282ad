/** Measures the tree beside Lucene's own ways. {@code docs/benchmark.md} gives the method. */
@NullMarked
package io.github.rangetree.benchmark;

import org.jspecify.annotations.NullMarked;
