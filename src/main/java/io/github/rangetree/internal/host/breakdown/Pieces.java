package io.github.rangetree.internal.host.breakdown;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.aggregate.Axis;
import io.github.rangetree.internal.segment.TreeRegion;
import io.github.rangetree.internal.tree.RankSpace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.apache.lucene.index.LeafReaderContext;
import org.jspecify.annotations.Nullable;

/** The buckets of one field in one segment, as ranges of its keys. */
final class Pieces {
  /** With more buckets in a segment, a server's own arrays do better than a cell for each. */
  static final int MAX_TERMS = 1 << 12;

  private static final int MAX_STEPS = 1 << 14;

  final Dimension field;
  final Axis axis;
  private final List<Split.Keyed> keys;

  /** Gives the label of a bucket's first key; null if the label is the bucket's place. */
  private final @Nullable LongUnaryOperator label;

  private Pieces(Dimension field, List<Split.Keyed> keys, @Nullable LongUnaryOperator label) {
    long[] min = new long[keys.size()];
    long[] max = new long[keys.size()];
    Arrays.setAll(min, i -> keys.get(i).min());
    Arrays.setAll(max, i -> keys.get(i).max());
    this.field = field;
    this.axis = new Axis(field, min, max);
    this.keys = keys;
    this.label = label;
  }

  static Pieces of(Split.Ranges split) {
    return new Pieces(split.field(), split.ranges(), null);
  }

  /** Those in which a region has ranks; null if they are too many for so few hits. */
  static @Nullable Pieces of(Split.Steps split, TreeRegion.Located region, int dim, long hits)
      throws IOException {
    int from = Math.max(region.ranks().from(dim), region.tree().summary(dim).missing());
    int to = region.ranks().to(dim);
    List<Split.Keyed> runs =
        from >= to
            ? List.of()
            : Bisection.runs(
                split,
                region.tree().keyAt(dim, from),
                region.tree().keyAt(dim, to - 1),
                (int) Math.min(MAX_STEPS, 256 + hits / 4));
    return runs == null ? null : new Pieces(split.field(), runs, split.label());
  }

  /** Those in which a region has ranks; null if the segment has too many. */
  static @Nullable Pieces of(
      Split.Terms split, TreeRegion.Located region, int dim, LeafReaderContext leaf)
      throws IOException {
    if (region.tree().summary(dim).distinct() > MAX_TERMS) {
      return null;
    }
    RankSpace.Distinct all = region.tree().distinct(dim);
    int from = region.ranks().from(dim);
    int to = region.ranks().to(dim);
    List<Split.Keyed> keys = new ArrayList<>();
    for (int i = 0; i < all.keys().length && all.starts()[i] < to; i++) {
      if (all.starts()[i + 1] > from) {
        keys.add(new Split.Keyed(all.keys()[i], all.keys()[i]));
      }
    }
    return new Pieces(split.field(), keys, split.labels().of(leaf));
  }

  long label(int bucket) {
    return label == null ? bucket : label.applyAsLong(keys.get(bucket).min());
  }
}
