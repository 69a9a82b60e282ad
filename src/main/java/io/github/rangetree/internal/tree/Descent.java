package io.github.rangetree.internal.tree;

import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.store.IndexInput;

/**
 * The one walk through a tree, for any number of dimensions. It starts from ranks and never
 * compares a key: bridges carry each range from a node to its children. For one thread at a time.
 */
final class Descent {
  private final IndexInput in;
  private final BridgeReader bridges;
  private final int lastDim;
  private final long[] planes;
  private final long[] masks;

  /** For each depth and dimension, the range's two ends in each child. */
  private final int[][][] from;

  private final int[][][] to;

  Descent(IndexInput in, Layout layout, int dims, int height) {
    this.in = in;
    this.bridges = new BridgeReader(in, layout);
    this.lastDim = dims - 1;
    this.masks = new long[((1 << layout.leafBits()) + 63) >>> 6];
    this.planes = new long[masks.length * layout.leafBits()];
    this.from = new int[height][dims][Layout.MAX_FANOUT];
    this.to = new int[height][dims][Layout.MAX_FANOUT];
  }

  void run(Shape root, long start, RankBox box, TreeVisitor visitor) throws IOException {
    if (box.isEmpty()) {
      return;
    }
    for (int dim = 0; dim <= lastDim; dim++) {
      from[0][dim][0] = box.from[dim];
      to[0][dim][0] = box.to[dim];
    }
    visit(root, start, 0, 0, visitor);
  }

  /** Visits a node whose ranges, none of them empty, are in {@code slot} of {@code depth}. */
  private void visit(Shape shape, long start, int depth, int slot, TreeVisitor visitor)
      throws IOException {
    if (shape instanceof Shape.Node node) {
      split(node, start, depth, slot, visitor);
    } else {
      scan((Shape.Leaf) shape, start, from[depth], to[depth], slot, visitor);
    }
  }

  private void split(Shape.Node node, long start, int depth, int slot, TreeVisitor visitor)
      throws IOException {
    int firstDim = lastDim + 1 - node.dims();
    int low = from[depth][firstDim][slot];
    int high = to[depth][firstDim][slot];
    int first = low >>> node.childShift();
    int last = (high - 1) >>> node.childShift();
    int[][] childFrom = from[depth + 1];
    int[][] childTo = to[depth + 1];
    long alive = BitPlanes.fromPosition(first) & BitPlanes.beforePosition(last + 1);
    for (int dim = firstDim + 1; dim <= lastDim && alive != 0; dim++) {
      long bridge = start + (dim - firstDim - 1) * node.bridge().bytes();
      bridges.cascade(node, bridge, from[depth][dim][slot], first, last, childFrom[dim]);
      bridges.cascade(node, bridge, to[depth][dim][slot], first, last, childTo[dim]);
      alive &= nonEmpty(childFrom[dim], childTo[dim], first, last);
    }
    for (; alive != 0; alive &= alive - 1) {
      int index = Long.numberOfTrailingZeros(alive);
      Shape.Child child = node.child(index);
      long childStart = start + node.childOffset(index);
      int base = index << node.childShift();
      int childLow = Math.max(low - base, 0);
      int childHigh = Math.min(high - base, child.size());
      childFrom[firstDim][index] = childLow;
      childTo[firstDim][index] = childHigh;
      Shape associated = child.associated();
      if (associated != null && childHigh - childLow == child.size()) {
        visit(associated, childStart + child.associatedOffset(), depth + 1, index, visitor);
      } else {
        visit(child.subtree(), childStart, depth + 1, index, visitor);
      }
    }
  }

  /** One bit for each child whose range holds a point. */
  private static long nonEmpty(int[] starts, int[] ends, int first, int last) {
    long children = 0;
    for (int child = first; child <= last; child++) {
      children |= (long) ((starts[child] - ends[child]) >>> 31) << child;
    }
    return children;
  }

  /** The last dimension's range is a slice of the leaf; the other ranges filter it. */
  private void scan(
      Shape.Leaf leaf, long start, int[][] lows, int[][] highs, int slot, TreeVisitor visitor)
      throws IOException {
    int sliceFrom = lows[lastDim][slot];
    int sliceTo = highs[lastDim][slot];
    int firstBlock = sliceFrom >>> 6;
    int blocks = ((sliceTo - 1) >>> 6) - firstBlock + 1;
    int firstDim = lastDim + 1 - leaf.dims();
    boolean filtered = false;
    for (int dim = firstDim; dim < lastDim; dim++) {
      int low = lows[dim][slot];
      int high = highs[dim][slot];
      if (high - low == leaf.size()) {
        continue;
      }
      if (!filtered) {
        filtered = true;
        Arrays.fill(masks, 0, blocks, -1L);
        masks[0] = BitPlanes.fromPosition(sliceFrom);
        masks[blocks - 1] &= BitPlanes.beforePosition(sliceTo);
      }
      long skipped = (long) firstBlock * leaf.planes() * Long.BYTES;
      in.seek(start + leaf.ranksOffset(dim - firstDim) + skipped);
      in.readLongs(planes, 0, blocks * leaf.planes());
      if (low > 0) {
        BitPlanes.keepAtLeast(planes, leaf.planes(), low, 0, masks, blocks);
      }
      if (high < leaf.size()) {
        BitPlanes.keepAtLeast(planes, leaf.planes(), high, -1L, masks, blocks);
      }
    }
    if (filtered) {
      visitor.masked(start, firstBlock, masks, blocks);
    } else {
      visitor.slice(start, sliceFrom, sliceTo);
    }
  }
}
