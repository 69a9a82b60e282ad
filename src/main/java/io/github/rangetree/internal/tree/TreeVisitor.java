package io.github.rangetree.internal.tree;

/** Receives the points of a box from the descent, as positions in leaves. No point comes twice. */
interface TreeVisitor {
  /** All positions from {@code from} up to before {@code to} of the leaf at {@code start}. */
  void slice(long start, int from, int to);

  /** The positions set in {@code blocks} masks, of which the first is for {@code firstBlock}. */
  void masked(long start, int firstBlock, long[] masks, int blocks);

  /** Adds up the points without looking at them. */
  final class Counter implements TreeVisitor {
    int count;

    @Override
    public void slice(long start, int from, int to) {
      count += to - from;
    }

    @Override
    public void masked(long start, int firstBlock, long[] masks, int blocks) {
      for (int block = 0; block < blocks; block++) {
        count += Long.bitCount(masks[block]);
      }
    }
  }
}
