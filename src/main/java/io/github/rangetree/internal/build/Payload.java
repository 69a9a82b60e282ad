package io.github.rangetree.internal.build;

import io.github.rangetree.internal.tree.Total;

/**
 * The start of a point's record: its doc id, then for each measure the number of its values and the
 * two halves of its key.
 */
public final class Payload {
  private static final int PER_MEASURE = 3;

  private final boolean[] floating;
  final int[] ints;

  /** For measures that are doubles, or longs. */
  public Payload(boolean... floating) {
    this.floating = floating.clone();
    this.ints = new int[1 + PER_MEASURE * floating.length];
  }

  int measures() {
    return floating.length;
  }

  /** Sets a measure of the next point. The key matters only if there is exactly one value. */
  public void set(int measure, int values, long key) {
    int at = 1 + PER_MEASURE * measure;
    ints[at] = values;
    ints[at + 1] = (int) (key >>> 32);
    ints[at + 2] = (int) key;
  }

  /**
   * Stores one measure's total over the first {@code count} records of a block, given by column.
   */
  void storeTotal(int measure, int[][] columns, int count, long[] out, int outAt) {
    int at = 1 + PER_MEASURE * measure;
    Total total = new Total(floating[measure]);
    boolean several = false;
    for (int i = 0; i < count; i++) {
      several |= columns[at][i] > 1;
      if (columns[at][i] == 1) {
        total.add((long) columns[at + 1][i] << 32 | Integer.toUnsignedLong(columns[at + 2][i]));
      }
    }
    total.store(out, outAt);
    out[outAt] = several ? Total.UNKNOWN : out[outAt];
  }
}
