package io.github.rangetree.internal.tree;

import java.io.IOException;
import org.apache.lucene.store.IndexInput;

/**
 * Scans leaves: the last dimension's range is a slice of a leaf, and the other ranges filter it.
 */
final class LeafScan {
  /** After this many, there is often no point left to filter. */
  private static final int PREFETCHED_FILTERS = 2;

  private final IndexInput in;
  private final Prefetcher prefetcher;

  private final int lastDim;
  private final long[] planes;
  private final long[] masks;

  /** The other dimensions, narrowest first, because a scan ends when no point is left. */
  private final int[] order;

  LeafScan(IndexInput in, Prefetcher prefetcher, Layout layout, int dims) {
    this.in = in;
    this.prefetcher = prefetcher;
    this.lastDim = dims - 1;
    this.masks = new long[Math.max(Kernels.BUNDLE, 1 << layout.leafBits() >>> 6)];
    this.planes = new long[masks.length * layout.leafBits()];
    this.order = new int[lastDim];
  }

  /** Prepares for the leaves of one box. */
  void start(RankBox box) {
    for (int dim = 0; dim < lastDim; dim++) {
      int at = dim;
      for (; at > 0 && box.width(order[at - 1]) > box.width(dim); at--) {
        order[at] = order[at - 1];
      }
      order[at] = dim;
    }
  }

  /** Notes what {@link #scan} will read. */
  void prefetch(Shape.Leaf leaf, long start, int[][] lows, int[][] highs, int slot)
      throws IOException {
    int firstBlock = bundleStart(lows[lastDim][slot]);
    int blocks = bundleStart(highs[lastDim][slot] - 1) + Kernels.BUNDLE - firstBlock;
    int left = PREFETCHED_FILTERS;
    for (int dim : order) {
      if (filters(leaf, dim, lows, highs, slot) && left-- > 0) {
        prefetcher.add(start + offset(leaf, dim, firstBlock), blocks * leaf.planes() * Long.BYTES);
      }
    }
  }

  /** The first block of the bundle that holds a position. */
  private static int bundleStart(int position) {
    return position >>> 6 & -Kernels.BUNDLE;
  }

  /** Visits the points of a leaf whose ranges, none of them empty, are in {@code slot}. */
  void scan(Shape.Leaf leaf, long start, int[][] lows, int[][] highs, int slot, TreeVisitor visitor)
      throws IOException {
    int sliceFrom = lows[lastDim][slot];
    int sliceTo = highs[lastDim][slot];
    int firstBlock = bundleStart(sliceFrom);
    int blocks = bundleStart(sliceTo - 1) + Kernels.BUNDLE - firstBlock;
    boolean filtered = false;
    for (int dim : order) {
      if (!filters(leaf, dim, lows, highs, slot)) {
        continue;
      }
      if (!filtered) {
        filtered = true;
        fillMasks(sliceFrom - 64 * firstBlock, sliceTo - 64 * firstBlock, blocks);
      }
      in.seek(start + offset(leaf, dim, firstBlock));
      in.readLongs(planes, 0, blocks * leaf.planes());
      if (!Kernels.BEST.keepBetween(
          planes, leaf.planes(), lows[dim][slot], highs[dim][slot] - 1, masks, blocks)) {
        return;
      }
    }
    if (filtered) {
      visitor.masked(leaf, start, firstBlock, masks, blocks);
    } else {
      visitor.slice(leaf, start, sliceFrom, sliceTo);
    }
  }

  private void fillMasks(int from, int to, int blocks) {
    int first = from >>> 6;
    int last = (to - 1) >>> 6;
    for (int block = 0; block < blocks; block++) {
      masks[block] = ~(((block - first) | (last - block)) >> 31);
    }
    masks[first] = BitPlanes.fromPosition(from);
    masks[last] &= BitPlanes.beforePosition(to);
  }

  private boolean filters(Shape.Leaf leaf, int dim, int[][] lows, int[][] highs, int slot) {
    return dim > lastDim - leaf.dims() && highs[dim][slot] - lows[dim][slot] < leaf.size();
  }

  private long offset(Shape.Leaf leaf, int dim, int block) {
    return leaf.ranksOffset(dim - (lastDim + 1 - leaf.dims()))
        + (long) block * leaf.planes() * Long.BYTES;
  }
}
