package io.github.rangetree.internal.build;

import io.github.rangetree.internal.tree.KeyBlock;
import io.github.rangetree.internal.tree.Packing;
import io.github.rangetree.internal.tree.RankSpace;
import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.ArrayUtil;

/** Writes one dimension's keys, given in ascending order, as {@link RankSpace} reads them. */
final class RankSpaceWriter {
  private final IndexOutput out;
  private final int missing;
  private final long[] distances = new long[Packing.BLOCK];
  private final long[] repeats = new long[Packing.BLOCK];
  private final long[] firstKeys = new long[RankSpace.PAGE_BLOCKS];
  private final long[] entries = new long[RankSpace.PAGE_BLOCKS];
  private final long[] offsets = new long[RankSpace.PAGE_BLOCKS];
  private long[] top = new long[0];
  private int topLength;
  private int inBlock;
  private int inPage;
  private int rank;
  private int blockRank;
  private int pageRank;
  private int distinct;
  private long min;
  private long max;

  RankSpaceWriter(IndexOutput out, int missing) {
    this.out = out;
    this.missing = missing;
    this.rank = missing;
    this.blockRank = missing;
    this.pageRank = missing;
  }

  /** Adds the next point's key and returns its rank. */
  int add(long key) throws IOException {
    if (distinct == 0 || key != max) {
      if (inBlock == Packing.BLOCK) {
        writeBlock();
      }
      if (inBlock == 0) {
        firstKeys[inPage] = key;
      }
      min = distinct++ == 0 ? key : min;
      max = key;
      distances[inBlock++] = key - firstKeys[inPage];
    }
    repeats[inBlock - 1] = rank + 1L - blockRank - inBlock;
    return rank++;
  }

  private void writeBlock() throws IOException {

    int repeatWidth = Packing.width(repeats[inBlock - 1]);
    Arrays.fill(distances, inBlock, Packing.BLOCK, 0);
    Arrays.fill(repeats, inBlock, Packing.BLOCK, 0);
    offsets[inPage] = out.getFilePointer();
    int keyForm = KeyBlock.write(distances, inBlock, out);
    entries[inPage++] = RankSpace.entry(blockRank, 0, keyForm, repeatWidth);
    Packing.write(repeats, repeatWidth, out);
    inBlock = 0;
    blockRank = rank;
    if (inPage == RankSpace.PAGE_BLOCKS) {
      writePage();
    }
  }

  private void writePage() throws IOException {
    long start = out.getFilePointer();
    top = ArrayUtil.grow(top, topLength + 3);
    top[topLength++] = firstKeys[0];
    top[topLength++] = start;
    top[topLength++] = pageRank;
    for (int block = 0; block < RankSpace.PAGE_BLOCKS; block++) {
      out.writeLong(block < inPage ? firstKeys[block] : 0);
    }
    for (int block = 0; block < RankSpace.PAGE_BLOCKS; block++) {
      int wordsBack = (int) (start - offsets[block]) / Long.BYTES;
      out.writeLong(block < inPage ? entries[block] | RankSpace.entry(0, wordsBack, 0, 0) : 0);
    }
    inPage = 0;
    pageRank = rank;
  }

  RankSpace.Summary finish() throws IOException {
    if (inBlock > 0) {
      writeBlock();
    }
    if (inPage > 0) {
      writePage();
    }
    long topOffset = out.getFilePointer();
    for (int i = 0; i < topLength; i++) {
      out.writeLong(top[i]);
    }
    return new RankSpace.Summary(missing, distinct, min, max, topOffset);
  }
}
