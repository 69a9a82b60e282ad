package io.github.rangetree.internal.tree;

/**
 * The node sizes of one tree, each as a power of two.
 *
 * @param leafBits a leaf holds up to 2^leafBits points
 * @param fanoutBits a node has up to 2^fanoutBits children
 * @param sampleBits a bridge has a sample every 2^sampleBits entries
 * @param inTurns whether the levels split the dimensions in turn, all but the last, so that no node
 *     has an associated structure and each point is stored once
 */
public record Layout(int leafBits, int fanoutBits, int sampleBits, boolean inTurns) {
  /** What {@link #fitTo} starts from for every tree. */
  public static final Layout DEFAULT = new Layout(12, 6, 10);

  /** The most children that a node can have. */
  public static final int MAX_FANOUT = 64;

  private static final int MAX_LEAF_BITS = 16;

  /** Narrower nodes than this cost more to visit than a further dimension's turn saves. */
  private static final int MIN_TURN_BITS = 3;

  /** A layout with associated structures. */
  public Layout(int leafBits, int fanoutBits, int sampleBits) {
    this(leafBits, fanoutBits, sampleBits, false);
  }

  /** Checks the limits that the reader's buffers rely on. */
  public Layout {
    if (leafBits < 1 || leafBits > MAX_LEAF_BITS || fanoutBits < 1 || fanoutBits > 6) {
      throw new IllegalArgumentException(
          "leafBits must be 1 to 16 and fanoutBits 1 to 6, got " + leafBits + " and " + fanoutBits);
    }
    if (sampleBits < 6 || sampleBits > 12) {
      throw new IllegalArgumentException("sampleBits must be 6 to 12, got " + sampleBits);
    }
  }

  /**
   * The layout of a tree. Associated structures double it for the sake of its first dimension. That
   * pays where there is only one other, or where the first has so few values that requests ask for
   * them one by one.
   *
   * @param firstValues the distinct values of the first dimension
   */
  public Layout fitTo(int points, int dims, int firstValues) {
    int bitsAboveLeaves = BitPlanes.needed(points) - leafBits;
    int levels =
        Math.max(
            (bitsAboveLeaves + fanoutBits - 1) / fanoutBits,
            Math.min(dims - 1, bitsAboveLeaves / MIN_TURN_BITS));
    return dims == 2 || levels < 2 || firstValues <= points / Packing.BLOCK
        ? fitTo(points)
        : new Layout(leafBits, (bitsAboveLeaves + levels - 1) / levels, sampleBits, true);
  }

  /**
   * The narrowest nodes that hold this many points in no more levels than this layout needs. A
   * third level copies every point for each further dimension, so before that the leaves grow, by
   * up to a third of their bits.
   */
  public Layout fitTo(int points) {
    int bitsAboveLeaves = BitPlanes.needed(points) - leafBits;
    if (bitsAboveLeaves <= 0) {
      return this;
    }
    int grown = BitPlanes.needed(points) - 2 * fanoutBits;
    if (grown > leafBits && grown <= Math.min(MAX_LEAF_BITS, leafBits * 4 / 3)) {
      return new Layout(grown, fanoutBits, sampleBits);
    }
    int levels = (bitsAboveLeaves + fanoutBits - 1) / fanoutBits;
    return new Layout(leafBits, (bitsAboveLeaves + levels - 1) / levels, sampleBits);
  }
}
