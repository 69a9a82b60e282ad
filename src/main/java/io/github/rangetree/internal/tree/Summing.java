package io.github.rangetree.internal.tree;

import java.io.IOException;
import org.apache.lucene.store.IndexInput;

/** Adds up the stored totals of whole blocks, and passes the other points on. */
final class Summing implements TreeVisitor {
  private static final int BATCH = 64;

  private final IndexInput in;
  private final int measure;
  private final Total total;
  private final TreeVisitor rest;
  private final long[] words = new long[BATCH * Total.WORDS];

  Summing(IndexInput in, int measure, Total total, TreeVisitor rest) {
    this.in = in;
    this.measure = measure;
    this.total = total;
    this.rest = rest;
  }

  @Override
  public void slice(Shape.Leaf leaf, long start, int from, int to) throws IOException {
    int first = (from + 63) >>> 6;
    int end = to >>> 6;
    if (first >= end) {
      rest.slice(leaf, start, from, to);
      return;
    }
    if (from < 64 * first) {
      rest.slice(leaf, start, from, 64 * first);
    }
    if (64 * end < to) {
      rest.slice(leaf, start, 64 * end, to);
    }
    in.seek(start + leaf.totalsOffset(measure) + (long) first * Total.WORDS * Long.BYTES);
    for (; first < end; first += BATCH) {
      int count = Math.min(BATCH, end - first);
      in.readLongs(words, 0, count * Total.WORDS);
      for (int i = 0; i < count; i++) {
        if (!total.accepts(words, i * Total.WORDS)) {
          rest.slice(leaf, start, 64 * (first + i), 64 * (first + i + 1));
        } else {
          total.add(words, i * Total.WORDS);
        }
      }
    }
  }

  @Override
  public void masked(Shape.Leaf leaf, long start, int firstBlock, long[] masks, int blocks)
      throws IOException {
    rest.masked(leaf, start, firstBlock, masks, blocks);
  }
}
