package io.github.rangetree.internal.build;

import io.github.rangetree.internal.tree.BitPlanes;
import io.github.rangetree.internal.tree.DocBlock;
import io.github.rangetree.internal.tree.Kernels;
import io.github.rangetree.internal.tree.Packing;
import io.github.rangetree.internal.tree.Shape;
import io.github.rangetree.internal.tree.Total;
import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.ArrayUtil;

/** Writes leaves: block headers, local ranks and totals to the index file, doc ids to their own. */
final class LeafWriter {
  private final IndexOutput index;
  private final IndexOutput docs;
  private final Payload payload;
  private final int[][] columns;
  private final long[] numbers = new long[Packing.BLOCK];
  private long[] words = new long[0];

  LeafWriter(IndexOutput index, IndexOutput docs, int dims, Payload payload) {
    this.payload = payload;
    this.index = index;
    this.docs = docs;
    this.columns = new int[payload.ints.length + dims - 1][Packing.BLOCK];
  }

  /** Writes a leaf from records as {@link NodeWriter} describes them. */
  void write(Shape.Leaf leaf, Records points) throws IOException {
    int dims = leaf.dims();
    int wordsPerDim = leaf.rankWords();
    int width = payload.ints.length + dims - 1;
    int rankWords = (dims - 1) * wordsPerDim;
    int length = rankWords + leaf.measures() * leaf.blocks() * Total.WORDS;
    words = ArrayUtil.growNoCopy(words, length);
    Arrays.fill(words, 0, rankWords, 0);
    for (int block = 0; block < leaf.blocks(); block++) {
      int count = Math.min(Packing.BLOCK, leaf.size() - block * Packing.BLOCK);
      for (int i = 0; i < count; i++) {
        int start = points.next();
        for (int column = 0; column < width; column++) {
          columns[column][i] = points.page[start + column];
        }
      }
      index.writeLong(writeDocs(columns[0], count));
      for (int dim = 0; dim < dims - 1; dim++) {
        int[] ranks = columns[width - 1 - dim];
        Arrays.fill(ranks, count, Packing.BLOCK, 0);
        int at = dim * wordsPerDim + Kernels.firstWord(block, leaf.planes());
        BitPlanes.transpose(ranks, leaf.planes(), words, at, Kernels.BUNDLE);
      }
      for (int measure = 0; measure < leaf.measures(); measure++) {
        int at = rankWords + (measure * leaf.blocks() + block) * Total.WORDS;
        payload.storeTotal(measure, columns, count, words, at);
      }
    }
    for (int word = 0; word < length; word++) {
      index.writeLong(words[word]);
    }
  }

  /** Writes a block in the smallest of its forms and returns its header. */
  private long writeDocs(int[] ids, int count) throws IOException {
    int min = ids[0];
    int max = ids[0];
    int gaps = 0;
    for (int i = 1; i < count; i++) {
      min = Math.min(min, ids[i]);
      max = Math.max(max, ids[i]);
      gaps |= ids[i] - ids[i - 1];
    }
    int kind = DocBlock.PLAIN;
    int width = Packing.width(max);
    if (Packing.width(max - (long) min) < width) {
      kind = DocBlock.CLUSTERED;
      width = Packing.width(max - (long) min);
    }
    if (gaps >= 0 && Packing.width(gaps) < width) {
      kind = DocBlock.ASCENDING;
      width = Packing.width(gaps);
    }
    long header = DocBlock.header(docs.getFilePointer(), kind, width);
    int base = kind == DocBlock.PLAIN ? 0 : min;
    if (kind != DocBlock.PLAIN) {
      docs.writeInt(base);
    }
    for (int i = 0; i < count; i++) {
      numbers[i] = ids[i] - (long) base;
      base = kind == DocBlock.ASCENDING ? ids[i] : base;
    }
    Arrays.fill(numbers, count, Packing.BLOCK, 0);
    Packing.write(numbers, width, docs);
    return header;
  }
}
