package io.github.rangetree.internal.tree;

import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.store.IndexInput;
import org.jspecify.annotations.Nullable;

/**
 * One dimension's sorted keys, which turn a bound into a rank. Points without a key take the lowest
 * ranks.
 *
 * <p>The distinct keys lie in packed blocks of 64, each with the rank at which its points end. A
 * page describes 32 blocks, and the first key of each page is loaded on first use.
 */
public final class RankSpace {
  /** The blocks that a page describes. */
  public static final int PAGE_BLOCKS = 32;

  /** The distinct keys under a page. */
  public static final int PAGE_KEYS = PAGE_BLOCKS * Packing.BLOCK;

  /**
   * What the metadata says about a dimension.
   *
   * @param missing the points without a key
   * @param distinct the distinct keys
   * @param min the least key, if any
   * @param max the greatest key, if any
   * @param topOffset where the list of pages starts in the index file
   */
  public record Summary(int missing, int distinct, long min, long max, long topOffset) {}

  @SuppressWarnings("ArrayRecordComponent") // private, and never compared
  private record Top(long[] keys, long[] offsets, int[] ranks) {}

  /** One thread's buffers. */
  static final class Buffers {
    final long[] page = new long[2 * PAGE_BLOCKS];
    final byte[] block = new byte[(64 + 32 + 1) * Long.BYTES];
  }

  private final Summary summary;
  private final int size;
  private volatile @Nullable Top top;

  RankSpace(Summary summary, int size) {
    this.summary = summary;
    this.size = size;
  }

  Summary summary() {
    return summary;
  }

  /** The number of points whose key is missing or below {@code key}. */
  int rankOf(long key, IndexInput in, Buffers buffers) throws IOException {
    if (summary.distinct == 0 || key > summary.max) {
      return size;
    }
    if (key <= summary.min) {
      return summary.missing;
    }
    Top pages = top(in);
    int page = lastBelow(pages.keys, pages.keys.length, key);
    int keys = readPage(pages, page, in, buffers);
    int block = lastBelow(buffers.page, (keys + 63) >>> 6, key);
    long entry = readBlock(pages.offsets[page], block, in, buffers);
    // Keys are stored as unsigned distances from the block's first, which is below the bound.
    long distance = key - buffers.page[block] + Long.MIN_VALUE;
    int index = 0;
    for (int span = Math.min(64, keys - 64 * block); span > 1; span -= span >>> 1) {
      int half = span >>> 1;
      long probe = Packing.get(buffers.block, 0, keyWidth(entry), index + half) + Long.MIN_VALUE;
      index += probe < distance ? half : 0;
    }
    return endRank(entry, index, buffers);
  }

  /** The key of the point at {@code rank}, which must have one. */
  long keyAt(int rank, IndexInput in, Buffers buffers) throws IOException {
    Top pages = top(in);
    int found = Arrays.binarySearch(pages.ranks, rank);
    int page = found >= 0 ? found : -found - 2;
    int block = (readPage(pages, page, in, buffers) - 1) >>> 6;
    while (firstRank(buffers.page[PAGE_BLOCKS + block]) > rank) {
      block--;
    }
    long entry = readBlock(pages.offsets[page], block, in, buffers);
    int index = 0;
    while (endRank(entry, index, buffers) <= rank) {
      index++;
    }
    return buffers.page[block] + Packing.get(buffers.block, 0, keyWidth(entry), index);
  }

  /** A page's entry for a block that starts {@code wordsBack} longs before the page. */
  public static long entry(int firstRank, int wordsBack, int keyWidth, int repeatWidth) {
    return (long) firstRank << 32 | (long) wordsBack << 16 | (long) keyWidth << 8 | repeatWidth;
  }

  private static int firstRank(long entry) {
    return (int) (entry >>> 32);
  }

  private static int keyWidth(long entry) {
    return (int) entry >>> 8 & 0xFF;
  }

  private static int repeatWidth(long entry) {
    return (int) entry & 0xFF;
  }

  /** A block stores how many points so far repeat a key, which is zero for distinct keys. */
  private static int endRank(long entry, int index, Buffers buffers) {
    int start = keyWidth(entry) * Long.BYTES;
    long repeats = Packing.get(buffers.block, start, repeatWidth(entry), index);
    return firstRank(entry) + index + 1 + (int) repeats;
  }

  /** The last of {@code count} ascending keys below {@code key}; the first must be. */
  private static int lastBelow(long[] keys, int count, long key) {
    int index = 0;
    for (int span = count; span > 1; span -= span >>> 1) {
      int half = span >>> 1;
      index += keys[index + half] < key ? half : 0;
    }
    return index;
  }

  /** Reads a page and returns the number of keys under it. */
  private int readPage(Top pages, int page, IndexInput in, Buffers buffers) throws IOException {
    in.seek(pages.offsets[page]);
    in.readLongs(buffers.page, 0, buffers.page.length);
    return Math.min(PAGE_KEYS, summary.distinct - page * PAGE_KEYS);
  }

  private static long readBlock(long pageOffset, int block, IndexInput in, Buffers buffers)
      throws IOException {
    long entry = buffers.page[PAGE_BLOCKS + block];
    in.seek(pageOffset - (entry >>> 16 & 0xFFFF) * Long.BYTES);
    in.readBytes(buffers.block, 0, (keyWidth(entry) + repeatWidth(entry)) * Long.BYTES);
    return entry;
  }

  private Top top(IndexInput in) throws IOException {
    Top pages = top;
    if (pages == null) {
      // Two threads may both load it; they get equal copies.
      int count = (summary.distinct - 1) / PAGE_KEYS + 1;
      pages = new Top(new long[count], new long[count], new int[count]);
      in.seek(summary.topOffset);
      for (int page = 0; page < count; page++) {
        pages.keys[page] = in.readLong();
        pages.offsets[page] = in.readLong();
        pages.ranks[page] = (int) in.readLong();
      }
      top = pages;
    }
    return pages;
  }
}
