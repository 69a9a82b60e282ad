/** Proposes the groups that suit a log of requests. */
@NullMarked
package io.github.rangetree.cli.advice;

import org.jspecify.annotations.NullMarked;
