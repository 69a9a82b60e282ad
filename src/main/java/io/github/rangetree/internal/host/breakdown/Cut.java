package io.github.rangetree.internal.host.breakdown;

import io.github.rangetree.internal.tree.RankRegion;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one segment's tree divides a region for one branch of an outline.
 *
 * @param pieces the buckets, if they are ranges of a dimension
 * @param filters the buckets, if they are regions; each lies within the hits
 * @param width the most buckets that one parent has here
 */
record Cut(
    Outline.Branch branch,
    @Nullable Pieces pieces,
    @Nullable List<RankRegion> filters,
    int width,
    List<Cut> below) {

  /** The most cells that so many cuts make of one. */
  static double cells(List<Cut> cuts) {
    double cells = 0;
    for (Cut cut : cuts) {
      cells += cut.width * (1 + cells(cut.below));
    }
    return cells;
  }
}
