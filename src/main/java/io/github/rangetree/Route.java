package io.github.rangetree;

/** How one segment answers a {@link BoxQuery}. Every route gives the same documents. */
public enum Route {
  /** The tree lists or counts the box. */
  TREE,
  /** The box is dense and the search may stop early: doc values first, the tree if it goes on. */
  SCAN_THEN_TREE,
  /** Another clause is more selective, so its candidates are checked against doc values. */
  CANDIDATES,
  /** Lucene's own clauses are cheaper: one holds very few documents, or all leave out few. */
  NARROW_RANGE,
  /** The tree gives a {@link BoxAggregates} its answer without listing the box. */
  DESCRIBED,
  /** The segment lacks one of the fields, so nothing matches. */
  NO_VALUES,
  /** The segment has no usable tree, so points or doc values answer. */
  FALLBACK
}
