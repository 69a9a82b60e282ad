package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.codec.FieldStats;
import io.github.rangetree.internal.segment.LiveCounter;
import io.github.rangetree.internal.segment.TreeBox;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;

/** Ranks and k-th values of a field among the hits: a bisection over counts. */
public final class OrderStatistics {
  private record Part(LiveCounter counter, int dim) {
    int atMost(long key) throws IOException {
      return counter.count(dim, Long.MIN_VALUE, key);
    }
  }

  private final List<Part> parts = new ArrayList<>();
  private final long[] visited;
  private long min = Long.MAX_VALUE;
  private long max = Long.MIN_VALUE;

  /** Prepares for so many calls of {@link #kth}, which decides where visiting is cheaper. */
  public OrderStatistics(Scope scope, Dimension field, int bisections) throws IOException {
    KeyList keys = new KeyList();
    for (LeafReaderContext leaf : scope.leaves()) {
      Values values = Values.each(leaf, field, keys::add);
      TreeBox box = scope.tree(leaf, field);
      if (box != null && addPart(scope, box, box.trees().indexOf(field.field()), bisections)) {
        scope.visitRest(box, List.of(), values);
      } else {
        scope.visit(leaf, values);
      }
    }
    visited = keys.sorted();
    if (visited.length > 0) {
      min = Math.min(min, visited[0]);
      max = Math.max(max, visited[visited.length - 1]);
    }
  }

  private boolean addPart(Scope scope, TreeBox box, int dim, int bisections) throws IOException {
    FieldStats stats = box.trees().stats(dim);
    int steps = 64 - Long.numberOfLeadingZeros(stats.max() - stats.min());
    // A tree holds a value that a document repeats only once.
    LiveCounter counter =
        stats.multiValued() ? null : scope.counter(box, 1 + (long) steps * bisections);
    if (counter != null) {
      parts.add(new Part(counter, dim));
      min = Math.min(min, stats.min());
      max = Math.max(max, stats.max());
    }
    return counter != null;
  }

  /** The number of keys that are at most {@code key}. */
  public long atMost(long key) throws IOException {
    long count = KeyList.atMost(visited, key);
    for (Part part : parts) {
      count += part.atMost(key);
    }
    return count;
  }

  /** The k-th least key, where k runs from one to the number of keys. */
  public long kth(long k) throws IOException {
    if (parts.isEmpty()) {
      return visited[(int) k - 1];
    }
    long low = min;
    for (long high = max; low < high; ) {
      long middle = low + ((high - low) >>> 1);
      if (atMost(middle) >= k) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
