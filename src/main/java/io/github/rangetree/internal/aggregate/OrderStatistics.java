package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.codec.FieldStats;
import io.github.rangetree.internal.plan.Plan;
import io.github.rangetree.internal.plan.TreePlan;
import io.github.rangetree.internal.segment.TreeRegion;
import io.github.rangetree.internal.tree.RangeTree;
import io.github.rangetree.internal.tree.Total;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.ArrayUtil;
import org.jspecify.annotations.Nullable;

/** Ranks and k-th values of a field among the hits: a bisection over counts. */
public final class OrderStatistics {
  /** With more visited keys than this, they are visited again in place of being kept. */
  private static final int MAX_KEYS = 1 << 21;

  /** Each such visit tells so many bits of the answer. */
  private static final int BITS_PER_VISIT = 16;

  private record Part(TreeRegion region, TreeRegion.Located single, int dim) {
    int atMost(long key) throws IOException {
      RangeTree tree = single.tree();
      return region.count(
          new TreeRegion.Located(
              tree,
              single.ranks().cut(dim, tree.summary(dim).missing(), tree.rankAfter(dim, key))));
    }
  }

  /** A count that grows with its argument. */
  private interface Counts {
    long atMost(long value) throws IOException;
  }

  private final Scope scope;
  private final Dimension field;

  /** For each segment, the tree that describes it, if one does. */
  private final @Nullable Part[] parts;

  private final boolean[] empty;
  private final Total visited = new Total(false);
  private final long maxKeys;

  /** The visited keys, ascending once all have come; null if they are too many. */
  private long @Nullable [] keys = new long[64];

  private long min = Long.MAX_VALUE;
  private long max = Long.MIN_VALUE;

  /** Prepares for so many calls of {@link #kth}, which decides where visiting is cheaper. */
  public OrderStatistics(Scope scope, Dimension field, int bisections) throws IOException {
    this(scope, field, bisections, MAX_KEYS);
  }

  OrderStatistics(Scope scope, Dimension field, int bisections, int maxKeys) throws IOException {
    this.scope = scope;
    this.field = field;
    this.maxKeys = maxKeys;
    this.parts = new Part[scope.leaves().size()];
    this.empty = new boolean[parts.length];
    for (LeafReaderContext leaf : scope.leaves()) {
      Plan plan = scope.plan(leaf, null, field);
      empty[leaf.ord] = plan instanceof Plan.Beyond;
      parts[leaf.ord] = plan instanceof TreePlan tree ? part(tree, bisections) : null;
    }
    visit(this::keep);
    if (keys != null) {
      keys = Arrays.copyOf(keys, (int) visited.count());
      Arrays.sort(keys);
    }
    min = Math.min(min, visited.min());
    max = Math.max(max, visited.max());
  }

  private @Nullable Part part(TreePlan plan, int bisections) throws IOException {
    int dim = plan.region().trees().indexOf(field);
    FieldStats stats = plan.region().trees().stats(dim);
    long counts = 1 + (64L - Long.numberOfLeadingZeros(stats.max() - stats.min())) * bisections;
    // A tree holds a value that a document repeats only once.
    if (stats.multiValued()
        || !scope.describes(
            plan,
            counts * (plan.descent() + 300) * (plan.region().reader().hasDeletions() ? 2 : 1))) {
      return null;
    }
    min = Math.min(min, stats.min());
    max = Math.max(max, stats.max());
    return new Part(plan.region(), Scope.single(plan), dim);
  }

  private void keep(long key) {
    if (keys != null && visited.count() < maxKeys) {
      keys = ArrayUtil.grow(keys, (int) visited.count() + 1);
      keys[(int) visited.count()] = key;
    } else {
      keys = null;
    }
    visited.add(key);
  }

  /** Hands on the keys that no tree describes, from one thread at a time. */
  private void visit(LongConsumer sink) throws IOException {
    scope.forEach(
        leaf -> {
          Batch batch = new Batch(sink);
          Part part = parts[leaf.ord];
          if (part != null) {
            scope.visitRest(part.region, List.of(), () -> Values.each(leaf, field, batch));
          } else if (!empty[leaf.ord]) {
            scope.visit(leaf, Values.each(leaf, field, batch));
          }
          batch.flush();
        });
  }

  private final class Batch implements LongConsumer {
    private final LongConsumer sink;
    private final long[] waiting = new long[256];
    private int size;

    Batch(LongConsumer sink) {
      this.sink = sink;
    }

    @Override
    public void accept(long key) {
      waiting[size++] = key;
      if (size == waiting.length) {
        flush();
      }
    }

    void flush() {
      synchronized (visited) {
        for (int i = 0; i < size; i++) {
          sink.accept(waiting[i]);
        }
      }
      size = 0;
    }
  }

  /** The number of keys that are at most {@code key}. */
  public long atMost(long key) throws IOException {
    long[] count = {key >= visited.max() ? visited.count() : 0};
    long[] sorted = keys;
    if (key < visited.max() && sorted != null) {
      count[0] = firstReaching(0, sorted.length, 1, index -> sorted[(int) index] > key ? 1 : 0);
    } else if (key < visited.max()) {
      visit(other -> count[0] += other <= key ? 1 : 0);
    }
    return count[0] + inTrees(key);
  }

  private long inTrees(long key) throws IOException {
    scope.checkTime();
    long count = 0;
    for (Part part : parts) {
      count += part == null ? 0 : part.atMost(key);
    }
    return count;
  }

  /** The k-th least key, where k runs from one to the number of keys. */
  public long kth(long k) throws IOException {
    if (keys != null) {
      return firstReaching(min, max, k, this::atMost);
    }
    long low = min;
    long high = max;
    while (low < high) {
      int shift = Math.max(0, 64 - Long.numberOfLeadingZeros(high - low) - BITS_PER_VISIT);
      long from = low;
      long to = high;
      long[] upTo = new long[(int) ((to - from) >>> shift) + 1];
      visit(
          key ->
              upTo[key <= from || key > to ? 0 : (int) ((key - from) >>> shift)] +=
                  key <= to ? 1 : 0);
      for (int cell = 1; cell < upTo.length; cell++) {
        upTo[cell] += upTo[cell - 1];
      }
      long cell =
          firstReaching(
              0,
              upTo.length - 1,
              k,
              at -> upTo[(int) at] + inTrees(from + ((at + 1) << shift) - 1));
      low = from + (cell << shift);
      high = cell == upTo.length - 1 ? to : low + (1L << shift) - 1;
    }
    return low;
  }

  /**
   * The least value from {@code low} whose count reaches k; {@code high}, which is not tried, if
   * none.
   */
  private static long firstReaching(long low, long high, long k, Counts counts) throws IOException {
    while (low < high) {
      long middle = low + ((high - low) >>> 1);
      if (counts.atMost(middle) >= k) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
