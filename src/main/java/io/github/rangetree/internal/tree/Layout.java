package io.github.rangetree.internal.tree;

/**
 * The node sizes of one tree, each as a power of two.
 *
 * @param leafBits a leaf holds up to 2^leafBits points
 * @param fanoutBits a node has up to 2^fanoutBits children
 * @param sampleBits a bridge has a sample every 2^sampleBits entries
 */
public record Layout(int leafBits, int fanoutBits, int sampleBits) {
  /** The largest nodes that a tree gets; {@link #fitTo} narrows them. */
  public static final Layout DEFAULT = new Layout(12, 6, 10);

  /** The most children that a node can have. */
  public static final int MAX_FANOUT = 64;

  /** Checks the limits that the reader's buffers rely on. */
  public Layout {
    if (leafBits < 1 || leafBits > 16 || fanoutBits < 1 || fanoutBits > 6) {
      throw new IllegalArgumentException(
          "leafBits must be 1 to 16 and fanoutBits 1 to 6, got " + leafBits + " and " + fanoutBits);
    }
    if (sampleBits < 6 || sampleBits > 12) {
      throw new IllegalArgumentException("sampleBits must be 6 to 12, got " + sampleBits);
    }
  }

  /** The narrowest nodes that hold this many points in no more levels than this layout needs. */
  public Layout fitTo(int points) {
    int bitsAboveLeaves = BitPlanes.needed(points) - leafBits;
    if (bitsAboveLeaves <= 0) {
      return this;
    }
    int levels = (bitsAboveLeaves + fanoutBits - 1) / fanoutBits;
    return new Layout(leafBits, (bitsAboveLeaves + levels - 1) / levels, sampleBits);
  }
}
