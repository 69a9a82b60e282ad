package io.github.rangetree.internal.host.breakdown;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.codec.GroupTrees;
import io.github.rangetree.internal.plan.Plan;
import io.github.rangetree.internal.plan.TreeChoice;
import io.github.rangetree.internal.plan.TreePlan;
import io.github.rangetree.internal.region.Conjunction;
import io.github.rangetree.internal.segment.TreeRegion;
import io.github.rangetree.internal.tree.RankRegion;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/** Matches an outline against the tree that covers a region in one segment. */
final class Cutter {
  private static final int MAX_CELLS = 1 << 18;

  /** A segment that a tree serves. */
  record Served(TreePlan plan, List<Cut> cuts) {}

  private final Domain domain;
  private final LeafReaderContext leaf;
  private final TreePlan plan;
  private final TreeRegion.Located single;

  private Cutter(Domain domain, LeafReaderContext leaf, TreePlan plan, TreeRegion.Located single) {
    this.domain = domain;
    this.leaf = leaf;
    this.plan = plan;
    this.single = single;
  }

  /**
   * Lower is better: a tree that has every measure as one, and the first split as its first
   * dimension. One that lacks a field is unsuitable.
   */
  static int preference(GroupTrees trees, List<Dimension> split, List<Dimension> measures) {
    int liking = split.isEmpty() || trees.indexOf(split.get(0)) == 0 ? 0 : 1;
    for (Dimension field : split) {
      if (trees.indexOf(field) < 0 && !trees.group().measures().contains(field)) {
        return TreeChoice.UNSUITABLE;
      }
      liking |= trees.indexOf(field) < 0 ? 2 : 0;
    }
    for (Dimension field : measures) {
      if (!trees.group().measures().contains(field)) {
        if (trees.indexOf(field) < 0) {
          return TreeChoice.UNSUITABLE;
        }
        liking |= 4;
      }
    }
    return liking;
  }

  /** Null if the segment is better left to the server. */
  static @Nullable Served serve(
      Domain domain, LeafReaderContext leaf, TreePlan plan, Outline outline) throws IOException {
    TreeRegion.Located single = plan.region().single();
    for (List<Dimension> fields : List.of(outline.splitFields(), outline.allMeasures())) {
      for (Dimension field : fields) {
        if (plan.region().access().changed(field) != null) {
          return null;
        }
      }
    }
    List<Cut> cuts = single == null ? null : new Cutter(domain, leaf, plan, single).cuts(outline);
    return cuts == null || Cut.cells(cuts) > MAX_CELLS ? null : new Served(plan, cuts);
  }

  private @Nullable List<Cut> cuts(Outline outline) throws IOException {
    List<Cut> cuts = new ArrayList<>();
    for (Outline.Branch branch : outline.branches()) {
      List<Cut> below = cuts(branch.below());
      Cut cut = below == null ? null : cut(branch, below);
      if (cut == null) {
        return null;
      }
      cuts.add(cut);
    }
    return cuts;
  }

  private @Nullable Cut cut(Outline.Branch branch, List<Cut> below) throws IOException {
    GroupTrees trees = plan.region().trees();
    Pieces pieces = null;
    if (branch.split() instanceof Split.Filters split) {
      return new Cut(branch, null, locate(split), split.filters().size(), below);
    } else if (branch.split() instanceof Split.Ranges split) {
      pieces = Pieces.of(split);
    } else if (branch.split() instanceof Split.Steps split && trees.indexOf(split.field()) >= 0) {
      pieces = Pieces.of(split, single, trees.indexOf(split.field()), plan.hits());
    } else if (branch.split() instanceof Split.Terms split && trees.indexOf(split.field()) >= 0) {
      pieces = Pieces.of(split, single, trees.indexOf(split.field()), leaf);
    } else if (branch.split() instanceof Split.Terms split && Keys.isKeyword(split.field())) {
      long terms = DocValues.getSortedSet(leaf.reader(), split.field().field()).getValueCount();
      return terms > Pieces.MAX_TERMS ? null : new Cut(branch, null, null, (int) terms, below);
    }
    return pieces == null ? null : new Cut(branch, pieces, null, pieces.axis.size(), below);
  }

  /** Null unless the same tree covers every filter. */
  @SuppressWarnings("ReferenceEquality") // a segment has one instance for each group
  private @Nullable List<RankRegion> locate(Split.Filters split) throws IOException {
    GroupTrees own = plan.region().trees();
    List<RankRegion> located = new ArrayList<>();
    for (Query filter : split.filters()) {
      Conjunction both = domain.and(filter);
      Plan part =
          both == null
              ? null
              : TreeChoice.of(
                  leaf.reader(), both, trees -> trees == own ? 0 : TreeChoice.UNSUITABLE);
      if (Domain.isEmpty(part)) {
        located.add(RankRegion.EMPTY);
      } else if (part instanceof TreePlan tree) {
        located.add(Objects.requireNonNull(tree.region().single()).ranks());
      } else {
        return null;
      }
    }
    return located;
  }
}
