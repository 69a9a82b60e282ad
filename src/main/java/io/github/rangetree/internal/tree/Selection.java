package io.github.rangetree.internal.tree;

import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.util.Bits;

/**
 * The points of a box as blocks of doc ids, each with a mask. It tells the exact number of points
 * before any id is read, so that the caller can choose a container and allocate once.
 */
public final class Selection {
  private static final int BATCH = Cursor.BATCH;

  private final Cursors cursors;

  /** Pairs of a block header's offset and the block's mask. */
  private long[] blocks = new long[128];

  private int length;
  private int points;

  final TreeVisitor visitor =
      new TreeVisitor() {
        @Override
        public void slice(Shape.Leaf leaf, long start, int from, int to) {
          int first = from >>> 6;
          int last = (to - 1) >>> 6;
          reserve(last - first + 1);
          int head = length + 1;
          for (int block = first; block <= last; block++) {
            blocks[length++] = start + (long) block * Long.BYTES;
            blocks[length++] = -1L;
          }
          blocks[head] = BitPlanes.fromPosition(from);
          blocks[length - 1] &= BitPlanes.beforePosition(to);
          points += to - from;
        }

        @Override
        public void masked(Shape.Leaf leaf, long start, int firstBlock, long[] masks, int count) {
          reserve(count);
          for (int i = 0; i < count; i++) {
            blocks[length] = start + (long) (firstBlock + i) * Long.BYTES;
            blocks[length + 1] = masks[i];
            length += masks[i] == 0 ? 0 : 2;
            points += Long.bitCount(masks[i]);
          }
        }
      };

  Selection(Cursors cursors) {
    this.cursors = cursors;
  }

  private void reserve(int count) {
    if (length + 2 * count > blocks.length) {
      blocks = Arrays.copyOf(blocks, Math.max(length + 2 * count, 2 * blocks.length));
    }
  }

  /** The number of points. */
  public int points() {
    return points;
  }

  /** The number of points whose documents are live. */
  public int countLive(Bits live) throws IOException {
    int[] alive = new int[1];
    forEach((docs, count) -> alive[0] += countLive(docs, count, live));
    return alive[0];
  }

  /** How many of the first {@code count} ids are live. */
  public static int countLive(int[] docs, int count, Bits live) {
    int alive = 0;
    for (int i = 0; i < count; i++) {
      alive += live.get(docs[i]) ? 1 : 0;
    }
    return alive;
  }

  /** Receives doc ids in no particular order. */
  public interface DocSink {
    /** Takes the first {@code count} ids of an array that the caller reuses. */
    void accept(int[] docs, int count) throws IOException;
  }

  /** Hands the doc id of every point to {@code sink}. */
  public void forEach(DocSink sink) throws IOException {
    Cursor cursor = cursors.acquire();
    long[] headers = cursor.headers;
    for (int first = 0; first < length; first += 2 * BATCH) {
      int count = Math.min(BATCH, (length - first) / 2);
      // Headers first, in a loop of their own, so that their cache misses overlap.
      for (int i = 0; i < count; i++) {
        headers[i] = cursor.indexWords.readLong(blocks[first + 2 * i]);
      }
      for (int i = 0; i < count; i++) {
        // Whole blocks in a row are one stream, which the processor follows by itself.
        int at = first + 2 * i;
        if (at == 0 || (blocks[at - 1] & blocks[at + 1]) != -1L) {
          DocBlock.prefetch(headers[i], blocks[at + 1], cursor.docsAhead);
        }
      }
      cursor.docsAhead.load();
      int end = 0;
      for (int i = 0; i < count; i++) {
        long mask = blocks[first + 2 * i + 1];
        end = DocBlock.decode(cursor.docs, headers[i], mask, cursor.packed, cursor.ids, end);
      }
      sink.accept(cursor.ids, end);
    }
    cursors.release(cursor);
  }
}
