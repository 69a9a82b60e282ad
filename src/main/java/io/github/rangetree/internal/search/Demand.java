package io.github.rangetree.internal.search;

/** How many of the hits a search will read. */
public enum Demand {
  /** Every one. */
  ALL,
  /** Those that can compete by score or by a sort, which may be few or most. */
  SOME,
  /** About the first thousand, because all have one score. */
  FIRST
}
