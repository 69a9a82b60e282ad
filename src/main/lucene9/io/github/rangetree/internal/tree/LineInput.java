package io.github.rangetree.internal.tree;

import org.apache.lucene.store.RandomAccessInput;

/** What Lucene 10 adds to an input. */
final class LineInput {
  private LineInput() {}

  /** Lucene 9 cannot pass this hint on to the operating system. */
  static void willNeed(RandomAccessInput in, long start, int length) {}
}
