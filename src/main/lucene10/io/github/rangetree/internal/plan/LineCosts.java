package io.github.rangetree.internal.plan;

/** What a plan must know of Lucene 10. */
final class LineCosts {
  /** Whether dense clauses are intersected a word at a time. */
  static final boolean WORDWISE = true;

  private LineCosts() {}
}
