/**
 * Answers a box in one segment: finds a tree that is safe to use, picks the cheapest route, and
 * puts hits in doc order. Internal: it may change in any release.
 */
@NullMarked
package io.github.rangetree.internal.search;

import org.jspecify.annotations.NullMarked;
