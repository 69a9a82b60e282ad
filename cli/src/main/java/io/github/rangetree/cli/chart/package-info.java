/** Charts as SVG, for reports and for the documentation. */
@NullMarked
package io.github.rangetree.cli.chart;

import org.jspecify.annotations.NullMarked;
