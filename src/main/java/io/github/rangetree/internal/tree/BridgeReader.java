package io.github.rangetree.internal.tree;

import java.io.IOException;
import org.apache.lucene.store.IndexInput;

/** Fractional cascading: turns a position in a node into the position in each of its children. */
final class BridgeReader {
  private final IndexInput in;
  private final long[] words;
  private final long[] low = new long[8];
  private final long[] high = new long[8];

  BridgeReader(IndexInput in, Layout layout) {
    this.in = in;
    // A sample, the blocks up to the next one, and room to read six planes of the last block.
    this.words = new long[Layout.MAX_FANOUT / 2 + (6 << (layout.sampleBits() - 6)) + 6];
  }

  /**
   * Sets {@code out[c]}, for the children {@code first} to {@code last}, to the number of entries
   * before {@code position} that belong to child c.
   */
  void cascade(Shape.Node node, long start, int position, int first, int last, int[] out)
      throws IOException {
    if (position == 0 || position == node.size()) {
      for (int child = first; child <= last; child++) {
        out[child] = position == 0 ? 0 : node.child(child).size();
      }
      return;
    }
    Shape.Bridge bridge = node.bridge();
    int planes = bridge.planes();
    int group = position >>> bridge.sampleBits();
    int interval = 1 << bridge.sampleBits();
    int within = position & (interval - 1);
    long groupStart = start + (long) group * bridge.stride();
    // Count from the nearer sample. Either way it adjoins the blocks, so one read gets both.
    if (within <= interval / 2) {
      int blocks = (within + 63) >>> 6;
      in.seek(groupStart);
      in.readLongs(words, 0, bridge.sampleWords() + blocks * planes);
      readSample(0, first, last, out);
      for (int block = 0; block < blocks; block++) {
        long among = block == blocks - 1 ? BitPlanes.beforePosition(within) : -1L;
        tally(bridge.sampleWords() + block * planes, planes, among, 1, first, last, out);
      }
    } else {
      int skipped = within >>> 6;
      int blocks = (interval >>> 6) - skipped;
      in.seek(groupStart + (long) (bridge.sampleWords() + skipped * planes) * Long.BYTES);
      in.readLongs(words, 0, blocks * planes + bridge.sampleWords());
      readSample(blocks * planes, first, last, out);
      // The last group is padded with entries of child 0, which its closing sample counts too.
      for (int block = 0; block < blocks; block++) {
        long among = block == 0 ? BitPlanes.fromPosition(within) : -1L;
        tally(block * planes, planes, among, -1, first, last, out);
      }
    }
  }

  /** Notes what {@link #cascade} will read. */
  static void prefetch(Shape.Node node, long start, int position, Prefetcher prefetcher)
      throws IOException {
    if (position == 0 || position == node.size()) {
      return;
    }
    Shape.Bridge bridge = node.bridge();
    int interval = 1 << bridge.sampleBits();
    int within = position & (interval - 1);
    long groupStart = start + (long) (position >>> bridge.sampleBits()) * bridge.stride();
    int sample = bridge.sampleWords() * Long.BYTES;
    int block = sample + (within >>> 6) * bridge.planes() * Long.BYTES;
    if (within <= interval / 2) {
      prefetcher.add(groupStart, block + bridge.planes() * Long.BYTES);
    } else {
      prefetcher.add(groupStart + block, bridge.stride() + sample - block);
    }
  }

  private void readSample(int at, int first, int last, int[] out) {
    for (int child = first; child <= last; child++) {
      out[child] = (int) (words[at + (child >>> 1)] >>> (child << 5));
    }
  }

  /** Adds {@code sign} to a child's position for each of its entries in one block. */
  private void tally(int at, int planes, long among, int sign, int first, int last, int[] out) {
    BitPlanes.splitByThreeBits(among, words[at], plane(at, 1, planes), plane(at, 2, planes), low);
    BitPlanes.splitByThreeBits(
        -1L, plane(at, 3, planes), plane(at, 4, planes), plane(at, 5, planes), high);
    if (last - first < 4) {
      for (int child = first; child <= last; child++) {
        out[child] += sign * Long.bitCount(low[child & 7] & high[child >>> 3 & 7]);
      }
      return;
    }
    // Whole eights, whose inner loop unrolls; the extra children are never read.
    for (int eight = first >>> 3; eight <= last >>> 3; eight++) {
      long inEight = high[eight];
      for (int i = 7; i >= 0; i--) {
        out[8 * eight + i] += sign * Long.bitCount(low[i] & inEight);
      }
    }
  }

  /** A plane of the block, or zero for one that this bridge does not store. */
  private long plane(int at, int plane, int planes) {
    return words[at + plane] & ((plane - planes) >> 31);
  }
}
