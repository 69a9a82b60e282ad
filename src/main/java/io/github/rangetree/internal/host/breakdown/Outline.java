package io.github.rangetree.internal.host.breakdown;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.codec.GroupTrees;
import java.util.ArrayList;
import java.util.List;

/**
 * What is wanted of some documents.
 *
 * @param measures the fields to add up
 * @param branches the ways to divide them further
 * @param extremesOnly whether nothing is wanted of the measures but their least and greatest values
 */
public record Outline(List<Dimension> measures, List<Branch> branches, boolean extremesOnly) {
  /** With all that can be told of the measures. */
  public Outline(List<Dimension> measures, List<Branch> branches) {
    this(measures, branches, false);
  }

  /** Nothing but their number. */
  public static final Outline COUNT = new Outline(List.of(), List.of());

  /** Buckets, and what is wanted of each. */
  public record Branch(Split split, Outline below) {}

  /** Buckets and nothing else. */
  public static Outline of(Split split, Outline below) {
    return new Outline(List.of(), List.of(new Branch(split, below)));
  }

  /** The splits at every level. */
  public List<Split> splits() {
    List<Split> splits = new ArrayList<>();
    for (Branch branch : branches) {
      splits.add(branch.split);
      splits.addAll(branch.below.splits());
    }
    return splits;
  }

  /** The measures at every level. */
  public List<Dimension> allMeasures() {
    List<Dimension> all = new ArrayList<>(measures);
    branches.forEach(branch -> all.addAll(branch.below.allMeasures()));
    return all;
  }

  /** The fields that are split, at every level. */
  public List<Dimension> splitFields() {
    List<Dimension> fields = new ArrayList<>();
    for (Split split : splits()) {
      if (split instanceof Split.Steps steps) {
        fields.add(steps.field());
      } else if (split instanceof Split.Terms terms) {
        fields.add(terms.field());
      } else if (split instanceof Split.Ranges ranges) {
        fields.add(ranges.field());
      }
    }
    return fields;
  }

  /** Whether walks in from the ends of a tree's dimensions find all that is wanted. */
  boolean isFoundAtEnds(GroupTrees trees) {
    return extremesOnly && branches.isEmpty() && trees.dimensions().containsAll(measures);
  }

  boolean isCount() {
    return measures.isEmpty() && branches.isEmpty();
  }
}
