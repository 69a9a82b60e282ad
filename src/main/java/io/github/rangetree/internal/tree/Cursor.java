package io.github.rangetree.internal.tree;

import java.io.IOException;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.RandomAccessInput;

/** The file positions and buffers that one thread needs to query a tree. Reused between queries. */
final class Cursor {
  final IndexInput index;
  final IndexInput docs;
  final RandomAccessInput indexWords;
  final RandomAccessInput docWords;
  final Descent descent;
  final TreeVisitor.Counter counter = new TreeVisitor.Counter();
  final RankSpace.Buffers rankBuffers = new RankSpace.Buffers();
  final byte[] packed = new byte[(32 + 1) * Long.BYTES];
  final long[] headers = Selection.newHeaderBuffer();
  final int[] ids = Selection.newIdBuffer();

  /** Sums bytes that are read only to bring them into the cache, so that the JIT keeps the read. */
  int touched;

  Cursor(IndexInput index, IndexInput docs, Layout layout, int dims, int height)
      throws IOException {
    this.index = index.clone();
    this.docs = docs.clone();
    this.indexWords = this.index.randomAccessSlice(0, index.length());
    this.docWords = this.docs.randomAccessSlice(0, docs.length());
    this.descent = new Descent(this.index, layout, dims, height);
  }
}
