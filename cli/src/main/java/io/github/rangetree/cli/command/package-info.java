/** Turns arguments into work: one class for each command. */
@NullMarked
package io.github.rangetree.cli.command;

import org.jspecify.annotations.NullMarked;
