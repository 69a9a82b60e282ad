package io.github.rangetree.internal.tree;

/** Predicts the work of a descent from rank widths alone, in rough nanoseconds. */
final class DescentCost {
  private static final double BRIDGE = 250;
  private static final double LEAF_READ = 100;
  private static final double LEAF_BLOCK = 8;

  private DescentCost() {}

  static double of(Shape root, RankBox box) {
    return of(root, box, 1.0 / root.size(), box.width(0) / (double) root.size());
  }

  /** What it adds to carry so many edges of one dimension along. */
  static double ofCuts(Shape root, Layout layout, RankBox box, int dim, double edges) {
    int lastDim = box.from.length - 1;
    double leaves = 1 + (box.width(0) >> layout.leafBits());
    double blocks =
        2
            + (double) box.width(lastDim)
                / root.size()
                * Math.min(root.size(), 1 << layout.leafBits())
                / 64;
    double compare = 40 + 2 * blocks;
    if (dim == 0) {
      // A canonical subset with an edge inside is scanned leaf by leaf, in place of its associated
      // structure.
      boolean associated = root instanceof Shape.Node node && node.full().associated() != null;
      double scanned = associated ? Math.min(leaves, 16 * edges) : Math.min(leaves, edges) / 2;
      return scanned * (LEAF_READ + LEAF_BLOCK * blocks) / 2 + edges * compare / 2;
    }
    double touched = Math.min(leaves, 2 * Layout.MAX_FANOUT);
    return edges * (BRIDGE + touched * (dim == lastDim ? 15 : compare));
  }

  /**
   * The cost of a node.
   *
   * @param scale turns a rank width into a share of the points
   * @param firstShare the share of the node that the range of its first dimension covers
   */
  private static double of(Shape shape, RankBox box, double scale, double firstShare) {
    int lastDim = box.from.length - 1;
    int firstDim = lastDim + 1 - shape.dims();
    int bounded = 0;
    double narrowest = 1;
    for (int dim = firstDim + 1; dim <= lastDim; dim++) {
      double share = box.width(dim) * scale;
      bounded += share < 1 ? 1 : 0;
      narrowest = Math.min(narrowest, share);
    }
    if (!(shape instanceof Shape.Node node)) {
      double share = box.width(lastDim) * scale;
      int filters =
          shape.dims() == 1 ? 0 : bounded - (share < 1 ? 1 : 0) + (firstShare < 1 ? 1 : 0);
      return 5 + filters * (LEAF_READ + LEAF_BLOCK * share * shape.size() / 64);
    }
    Shape.Child child = node.full();
    double covered = firstShare * node.size() / child.size();
    double cut = firstShare < 1 ? Math.min(2, 1 + covered) : 0;
    double whole = Math.max(0, covered - cut / 2);
    double cost = cut == 0 ? 0 : cut * of(child.subtree(), box, scale, Math.min(0.5, covered));
    Shape associated = child.associated();
    if (whole > 0) {
      cost +=
          associated == null
              ? whole * of(child.subtree(), box, scale, 1)
              : whole * of(associated, box, scale, box.width(firstDim + 1) * scale);
    }
    // A child in which some range is empty is skipped.
    return bounded * BRIDGE + Math.min(1, narrowest * child.size()) * cost;
  }
}
