package io.github.rangetree.internal.build;

import io.github.rangetree.internal.tree.BitPlanes;
import io.github.rangetree.internal.tree.DocBlock;
import io.github.rangetree.internal.tree.Packing;
import io.github.rangetree.internal.tree.Shape;
import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.ArrayUtil;

/** Writes leaves: block headers and local ranks to the index file, doc ids to their own. */
final class LeafWriter {
  private final IndexOutput index;
  private final IndexOutput docs;
  private final int[][] columns;
  private final long[] numbers = new long[Packing.BLOCK];
  private long[] planes = new long[0];

  LeafWriter(IndexOutput index, IndexOutput docs, int dims) {
    this.index = index;
    this.docs = docs;
    this.columns = new int[dims][Packing.BLOCK];
  }

  /** Writes a leaf from records as {@link NodeWriter} describes them. */
  void write(Shape.Leaf leaf, Records points) throws IOException {
    int dims = leaf.dims();
    int wordsPerDim = leaf.blocks() * leaf.planes();
    planes = ArrayUtil.growNoCopy(planes, (dims - 1) * wordsPerDim);
    for (int block = 0; block < leaf.blocks(); block++) {
      int count = Math.min(Packing.BLOCK, leaf.size() - block * Packing.BLOCK);
      for (int i = 0; i < count; i++) {
        int start = points.next();
        for (int column = 0; column < dims; column++) {
          columns[column][i] = points.page[start + column];
        }
      }
      index.writeLong(writeDocs(columns[0], count));
      for (int dim = 0; dim < dims - 1; dim++) {
        int[] ranks = columns[dims - 1 - dim];
        Arrays.fill(ranks, count, Packing.BLOCK, 0);
        BitPlanes.transpose(
            ranks, leaf.planes(), planes, dim * wordsPerDim + block * leaf.planes());
      }
    }
    for (int word = 0; word < (dims - 1) * wordsPerDim; word++) {
      index.writeLong(planes[word]);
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
