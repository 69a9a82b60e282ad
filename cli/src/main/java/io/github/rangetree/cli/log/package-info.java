/** Reads the requests in a log of queries. */
@NullMarked
package io.github.rangetree.cli.log;

import org.jspecify.annotations.NullMarked;
