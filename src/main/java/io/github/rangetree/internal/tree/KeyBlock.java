package io.github.rangetree.internal.tree;

import java.io.IOException;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.util.BitUtil;

/**
 * Up to 64 ascending distances between keys. They are packed, or split as Elias and Fano do: the
 * low bits packed, and the six high ones as a bit at their value plus the distance's index, in two
 * longs. That saves four bits of each. A block's <i>form</i> is its longs, and a flag if it is
 * split.
 */
public final class KeyBlock {
  private static final int SPLIT = 0x80;
  private static final int HIGH_BITS = 6;
  private static final int HIGH_WORDS = 2;

  private KeyBlock() {}

  /** Writes the first {@code count} distances, of which the rest are zero, and returns the form. */
  public static int write(long[] distances, int count, DataOutput out) throws IOException {
    int width = Packing.width(distances[count - 1]);
    if (width < HIGH_BITS || width == Long.SIZE) {
      Packing.write(distances, width, out);
      return width;
    }
    int lowWidth = width - HIGH_BITS;
    long[] lows = new long[Packing.BLOCK];
    long[] highs = new long[HIGH_WORDS];
    for (int i = 0; i < count; i++) {
      int bit = (int) (distances[i] >>> lowWidth) + i;
      highs[bit >>> 6] |= 1L << bit;
      lows[i] = distances[i] & ((1L << lowWidth) - 1);
    }
    Packing.write(lows, lowWidth, out);
    out.writeLong(highs[0]);
    out.writeLong(highs[1]);
    return SPLIT | (lowWidth + HIGH_WORDS);
  }

  /** The longs of a block. */
  static int words(int form) {
    return form & ~SPLIT;
  }

  /** One distance of the block at the start of an array. */
  static long get(byte[] block, int form, int index) {
    if (form < SPLIT) {
      return Packing.get(block, 0, form, index);
    }
    int lowWidth = words(form) - HIGH_WORDS;
    long high = (long) select(word(block, lowWidth), word(block, lowWidth + 1), index) - index;
    return high << lowWidth | Packing.get(block, 0, lowWidth, index);
  }

  /** The last of {@code count} distances that lies below an unsigned bound; the first must. */
  static int lastBelow(byte[] block, int form, int count, long bound) {
    if (form < SPLIT) {
      int index = 0;
      for (int span = count; span > 1; span -= span >>> 1) {
        long probe = Packing.get(block, 0, form, index + (span >>> 1));
        index += (span >>> 1) & below(probe + Long.MIN_VALUE, bound + Long.MIN_VALUE);
      }
      return index;
    }
    int lowWidth = words(form) - HIGH_WORDS;
    if (bound >>> lowWidth >>> HIGH_BITS != 0) {
      return count - 1;
    }
    // The ones before zero number h are the distances whose high bits are h or less.
    int high = (int) (bound >>> lowWidth);
    long first = word(block, lowWidth);
    long second = word(block, lowWidth + 1);
    int bit = select(~first, ~second, high) - 1;
    long low = bound & ((1L << lowWidth) - 1);
    while (((bit < 64 ? first : second) >>> bit & 1) != 0
        && Packing.get(block, 0, lowWidth, bit - high) >= low) {
      bit--;
    }
    return bit - high;
  }

  /** All ones if a is less than b, with no branch for the processor to guess. */
  static int below(long a, long b) {
    long difference = a - b;
    return (int) ((difference ^ ((a ^ b) & (difference ^ a))) >> 63);
  }

  private static long word(byte[] block, int index) {
    return (long) BitUtil.VH_LE_LONG.get(block, index * Long.BYTES);
  }

  /** The position, among 128, of the set bit that has {@code skipped} others before it. */
  private static int select(long first, long second, int skipped) {
    int inSecond = (Long.bitCount(first) - 1 - skipped) >> 31;
    long word = (first & ~inSecond) | (second & inSecond);
    skipped -= Long.bitCount(first) & inSecond;
    int position = 0;
    for (int step = 32; step > 0; step >>= 1) {
      int before = Long.bitCount(word & ((1L << (position + step)) - 1));
      position += step & ((before - 1 - skipped) >> 31);
    }
    return position + (64 & inSecond);
  }
}
