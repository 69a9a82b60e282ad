package io.github.rangetree.internal.aggregate;

import java.util.Arrays;

/** A count for each key: in an array where the keys are few and known, and else in a hash table. */
final class KeyCounts {
  /** The most keys of a hash table. */
  static final int LIMIT = 1 << 22;

  private final long base;
  private final boolean dense;
  private long[] keys = new long[0];
  private int[] counts;
  private int hashed;

  /** For any keys. */
  KeyCounts() {
    this(0, -1);
  }

  /** For the keys from {@code min} to {@code max}. */
  KeyCounts(long min, long max) {
    this.base = min;
    this.dense = min <= max && Long.compareUnsigned(max - min, LIMIT) < 0;
    this.counts = new int[dense ? (int) (max - min) + 1 : 64];
    if (!dense) {
      keys = new long[counts.length];
    }
  }

  /** Adds a positive count. */
  void add(long key, int count) {
    if (dense) {
      counts[(int) (key - base)] += count;
      return;
    }
    int slot = slot(key);
    if (counts[slot] == 0) {
      if (++hashed > LIMIT) {
        throw new IllegalArgumentException(
            "more than " + LIMIT + " different values; narrow the query, or use a histogram");
      }
      keys[slot] = key;
    }
    counts[slot] += count;
    if (2 * hashed > counts.length) {
      grow();
    }
  }

  private int slot(long key) {
    int last = counts.length - 1;
    int slot = (int) ((key * 0x9E3779B97F4A7C15L) >>> Long.numberOfLeadingZeros(last));
    while (counts[slot] != 0 && keys[slot] != key) {
      slot = (slot + 1) & last;
    }
    return slot;
  }

  private void grow() {
    long[] oldKeys = keys;
    int[] oldCounts = counts;
    keys = new long[2 * oldKeys.length];
    counts = new int[keys.length];
    for (int i = 0; i < oldKeys.length; i++) {
      if (oldCounts[i] != 0) {
        int slot = slot(oldKeys[i]);
        keys[slot] = oldKeys[i];
        counts[slot] = oldCounts[i];
      }
    }
  }

  /** The count of a key that may be asked for. */
  int get(long key) {
    return counts[dense ? (int) (key - base) : slot(key)];
  }

  /** The keys that have a count, ascending. */
  long[] keys() {
    int size = 0;
    for (int count : counts) {
      size += count != 0 ? 1 : 0;
    }
    long[] found = new long[size];
    for (int slot = 0, at = 0; at < size; slot++) {
      if (counts[slot] != 0) {
        found[at++] = dense ? base + slot : keys[slot];
      }
    }
    if (!dense) {
      Arrays.sort(found);
    }
    return found;
  }
}
