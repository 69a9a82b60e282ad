package io.github.rangetree.internal.tree;

import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/**
 * Which of a tree's points are live, in the tree's own order, for one reader. A leaf gets a mask
 * and a running count for each block once testing its documents one by one has cost as much as
 * making them, so a reader that is soon replaced never pays for any. Safe for many threads.
 */
public final class Deletions {
  /** Reaching a leaf's doc ids takes as long as testing this many. */
  private static final int POINTS_PER_VISIT = 32;

  /** What is known of one leaf. */
  private static final class Entry {
    final long start;

    /** A lost update only delays the masks. */
    int paid;

    /** For each block and one more: the live points before it, then its mask. */
    volatile long @Nullable [] words;

    Entry(long start) {
      this.start = start;
    }
  }

  private final Bits live;

  /** An open hash table by file offset, at most half full. */
  private final AtomicReferenceArray<@Nullable Entry> leaves;

  Deletions(Shape root, Bits live) {
    this.live = live;
    this.leaves = new AtomicReferenceArray<>(Integer.highestOneBit(root.leaves()) << 2);
  }

  /** The leaves that have their masks. */
  public int maskedLeaves() {
    int count = 0;
    for (int slot = 0; slot < leaves.length(); slot++) {
      Entry entry = leaves.get(slot);
      count += entry != null && entry.words != null ? 1 : 0;
    }
    return count;
  }

  Bits live() {
    return live;
  }

  /** A leaf's masks and counts, or null if the caller should test so many points itself. */
  long @Nullable [] earn(Shape.Leaf leaf, long start, int points, Cursor cursor)
      throws IOException {
    Entry entry = entry(start);
    long[] words = entry.words;
    if (words == null && entry.paid >= leaf.size()) {
      words = read(leaf, start, cursor);
      entry.words = words;
    } else if (words == null) {
      entry.paid = (int) Math.min(leaf.size(), (long) entry.paid + points + POINTS_PER_VISIT);
    }
    return words;
  }

  /** The live points before a position of a leaf. */
  static int liveBefore(long[] words, int position) {
    int at = 2 * (position >>> 6);
    return (int) words[at] + Long.bitCount(words[at + 1] & ~BitPlanes.fromPosition(position));
  }

  /** The live points of a block. */
  static long mask(long[] words, int block) {
    return words[2 * block + 1];
  }

  private Entry entry(long start) {
    int last = leaves.length() - 1;
    for (int slot = (int) ((start * 0x9E3779B97F4A7C15L) >>> 33) & last;
        ;
        slot = (slot + 1) & last) {
      Entry entry = leaves.get(slot);
      if (entry == null) {
        leaves.compareAndSet(slot, null, new Entry(start));
        entry = Objects.requireNonNull(leaves.get(slot));
      }
      if (entry.start == start) {
        return entry;
      }
    }
  }

  private long[] read(Shape.Leaf leaf, long start, Cursor cursor) throws IOException {
    // A scan looks at whole bundles.
    long[] words = new long[2 * (leaf.blocks() + Kernels.BUNDLE)];
    for (int block = 0; block < leaf.blocks(); block++) {
      long mask = test(start, block, BitPlanes.inSlice(block, 0, leaf.size()), cursor);
      words[2 * block + 1] = mask;
      words[2 * block + 2] = words[2 * block] + Long.bitCount(mask);
    }
    return words;
  }

  /** Those of a block's points whose documents are live. */
  long test(long start, int block, long points, Cursor cursor) throws IOException {
    if (points == 0) {
      return 0;
    }
    long header = cursor.indexWords.readLong(start + (long) block * Long.BYTES);
    int count = DocBlock.decode(cursor.docs, header, points, cursor.packed, cursor.ids, 0);
    long alive = 0;
    for (int i = 0; i < count; i++, points &= points - 1) {
      alive |= live.get(cursor.ids[i]) ? Long.lowestOneBit(points) : 0;
    }
    return alive;
  }
}
