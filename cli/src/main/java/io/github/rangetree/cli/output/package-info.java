/** Shows results as tables or charts. */
@NullMarked
package io.github.rangetree.cli.output;

import org.jspecify.annotations.NullMarked;
