package io.github.rangetree.internal.tree;

import java.io.IOException;
import org.apache.lucene.store.RandomAccessInput;

/** What Lucene 10 adds to an input. */
final class LineInput {
  private LineInput() {}

  /** Has the operating system start to read bytes that are not in its cache. */
  static void willNeed(RandomAccessInput in, long start, int length) throws IOException {
    in.prefetch(start, length);
  }
}
