package io.github.rangetree.internal.aggregate;

import java.util.Arrays;
import org.apache.lucene.util.ArrayUtil;

/** Keys gathered by visiting hits. */
final class KeyList {
  private long[] keys = new long[64];
  private int size;

  void add(long key) {
    if (size == keys.length) {
      keys = ArrayUtil.grow(keys, size + size / 2);
    }
    keys[size++] = key;
  }

  /** The keys in ascending order. */
  long[] sorted() {
    long[] sorted = Arrays.copyOf(keys, size);
    Arrays.sort(sorted);
    return sorted;
  }

  /** The number of ascending keys that are at most {@code key}. */
  static int atMost(long[] sorted, long key) {
    int low = 0;
    for (int high = sorted.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] <= key) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
