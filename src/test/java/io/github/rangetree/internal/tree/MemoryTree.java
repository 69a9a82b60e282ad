package io.github.rangetree.internal.tree;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.rangetree.internal.build.Scratch;
import io.github.rangetree.internal.build.TreeWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FilterIndexInput;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.RandomAccessInput;

/** A tree over given points, whose index file records every read. */
final class MemoryTree {
  final RangeTree tree;
  final TreeHeader header;
  final IndexInput index;
  final List<Long> seeks = new ArrayList<>();
  long bytesRead;

  /** {@code points[doc][dim]}, with null for a missing key. */
  MemoryTree(Long[][] points, Layout layout, long budget) throws IOException {
    Directory directory = new ByteBuffersDirectory();
    int dims = points[0].length;
    try (Scratch scratch = new Scratch(directory, "_0", IOContext.DEFAULT, budget, false);
        IndexOutput indexOut = directory.createOutput("index", IOContext.DEFAULT);
        IndexOutput docsOut = directory.createOutput("docs", IOContext.DEFAULT)) {
      TreeWriter writer = new TreeWriter(scratch, dims, points.length);
      long[] keys = new long[dims];
      for (int doc = 0; doc < points.length; doc++) {
        int present = 0;
        for (int dim = 0; dim < dims; dim++) {
          present |= points[doc][dim] == null ? 0 : 1 << dim;
          keys[dim] = points[doc][dim] == null ? 0 : points[doc][dim];
        }
        writer.add(doc, keys, present);
      }
      header = writer.finish(layout, indexOut, docsOut);
      CodecUtil.writeFooter(docsOut);
    }
    assertEquals(List.of("docs", "index"), List.of(directory.listAll()));
    index = new Recording(directory.openInput("index", IOContext.DEFAULT));
    tree = new RangeTree(header, index, directory.openInput("docs", IOContext.DEFAULT));
  }

  /** A box with bounds in the dimensions whose bits are set. */
  static Formula box(int bounded, long[] min, long[] max) {
    return new Formula.All(
        IntStream.range(0, min.length)
            .filter(dim -> (bounded >> dim & 1) != 0)
            .<Formula>mapToObj(dim -> new Formula.Within(dim, new long[] {min[dim], max[dim]}))
            .toList());
  }

  List<Integer> report(RankRegion box) throws IOException {
    List<Integer> found = new ArrayList<>();
    tree.select(box).forEach((docs, count) -> Arrays.stream(docs, 0, count).forEach(found::add));
    Collections.sort(found);
    return found;
  }

  private final class Recording extends FilterIndexInput {
    Recording(IndexInput in) {
      super("recording", in);
    }

    @Override
    public void seek(long position) throws IOException {
      seeks.add(position);
      in.seek(position);
    }

    @Override
    public void readLongs(long[] words, int offset, int length) throws IOException {
      bytesRead += 8L * length;
      in.readLongs(words, offset, length);
    }

    /** Not recorded: random access only fetches ahead what is then read, and block headers. */
    @Override
    public RandomAccessInput randomAccessSlice(long offset, long length) throws IOException {
      return in.randomAccessSlice(offset, length);
    }

    @Override
    public Recording clone() {
      return new Recording(in.clone());
    }
  }
}
