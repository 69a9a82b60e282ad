package io.github.rangetree.internal.tree;

/**
 * Small numbers stored 64 at a time, one word per bit: bit i of plane b is bit b of number i. One
 * word operation then tests 64 numbers, with no branch.
 */
public final class BitPlanes {
  private BitPlanes() {}

  /** The planes that the numbers below {@code limit} need; at least one. */
  public static int needed(int limit) {
    return limit <= 2 ? 1 : 32 - Integer.numberOfLeadingZeros(limit - 1);
  }

  /** Writes the planes of 64 numbers to {@code out}, lowest first and {@code stride} apart. */
  public static void transpose(int[] numbers, int planes, long[] out, int at, int stride) {
    for (int plane = 0; plane < planes; plane++) {
      out[at + plane * stride] = 0;
    }
    for (int low = 0; low < planes; low += 8) {
      for (int first = 0; first < 64; first += 8) {
        long bytes = 0;
        for (int i = 0; i < 8; i++) {
          bytes |= (numbers[first + i] >>> low & 0xFFL) << (8 * i);
        }
        for (int plane = low; plane < Math.min(planes, low + 8); plane++) {
          out[at + plane * stride] |= lowBitOfEachByte(bytes >>> (plane - low)) << first;
        }
      }
    }
  }

  /** The multiplier moves bit 8i to bit 56 + i, and no two partial products meet. */
  private static long lowBitOfEachByte(long bytes) {
    return ((bytes & 0x0101010101010101L) * 0x0102040810204080L) >>> 56;
  }

  /** Sets {@code out[v]} to those of {@code among} whose three given bits spell v. */
  static void splitByThreeBits(long among, long bit0, long bit1, long bit2, long[] out) {
    long high0 = among & ~bit2;
    long high1 = among & bit2;
    long low0 = ~(bit1 | bit0);
    long low1 = ~bit1 & bit0;
    long low2 = bit1 & ~bit0;
    long low3 = bit1 & bit0;
    out[7] = high1 & low3;
    out[6] = high1 & low2;
    out[5] = high1 & low1;
    out[4] = high1 & low0;
    out[3] = high0 & low3;
    out[2] = high0 & low2;
    out[1] = high0 & low1;
    out[0] = high0 & low0;
  }

  /** The set bits of the first {@code length} words. */
  static int count(long[] words, int length) {
    int count = 0;
    for (int i = 0; i < length; i++) {
      count += Long.bitCount(words[i]);
    }
    return count;
  }

  /** One of the numbers whose planes start at {@code at}. */
  static long get(long[] words, int at, int planes, int index) {
    long number = 0;
    for (int plane = at + planes - 1; plane >= at; plane--) {
      number = 2 * number + (words[plane] >>> index & 1);
    }
    return number;
  }

  /**
   * The greatest or least of those numbers that are {@code among}, of which there is at least one;
   * or -1 as soon as its high bits show that it does not reach {@code bound}.
   */
  static long extreme(long[] words, int at, int planes, long among, boolean greatest, long bound) {
    long number = 0;
    for (int plane = planes - 1; plane >= 0; plane--) {
      long better = among & (greatest ? words[at + plane] : ~words[at + plane]);
      among = better != 0 ? better : among;
      number = 2 * number + ((better != 0) == greatest ? 1 : 0);
      if (greatest ? number < bound >>> plane : number > bound >>> plane) {
        return -1;
      }
    }
    return number;
  }

  /**
   * The sum of the numbers under some masks, in blocks that start at {@code at} and {@code stride}
   * apart.
   */
  static long sum(long[] words, int at, int stride, int planes, long[] masks, int blocks) {
    long sum = 0;
    // The longer loop goes inside.
    for (int block = 0; block < blocks && blocks < planes; block++) {
      for (int plane = 0, word = at + block * stride;
          plane < planes && masks[block] != 0;
          plane++) {
        sum += (long) Long.bitCount(words[word + plane] & masks[block]) << plane;
      }
    }
    for (int plane = 0; plane < planes && blocks >= planes; plane++) {
      int ones = 0;
      for (int block = 0, word = at + plane; block < blocks; block++, word += stride) {
        ones += Long.bitCount(words[word] & masks[block]);
      }
      sum += (long) ones << plane;
    }
    return sum;
  }

  /** The positions of a block that a slice holds, if it holds any. */
  static long inSlice(int block, int from, int to) {
    return (block == from >>> 6 ? fromPosition(from) : -1L)
        & (block == (to - 1) >>> 6 ? beforePosition(to) : -1L);
  }

  /** The bits of a block at or after position {@code from}, which lies in it. */
  static long fromPosition(int from) {
    return -1L << from;
  }

  /** The bits of a block before position {@code to}, where {@code to - 1} lies in it. */
  static long beforePosition(int to) {
    return -1L >>> -to;
  }
}
