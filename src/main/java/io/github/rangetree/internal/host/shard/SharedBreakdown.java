package io.github.rangetree.internal.host.shard;

import io.github.rangetree.internal.host.breakdown.Breakdown;
import io.github.rangetree.internal.host.breakdown.Cell;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import java.util.function.LongConsumer;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.CollectionTerminatedException;
import org.apache.lucene.search.LeafCollector;
import org.jspecify.annotations.Nullable;

/** One aggregation of a shard, whose segments the slices of a search divide among them. */
public final class SharedBreakdown {
  private final Breakdown breakdown;
  private final boolean whole;
  private final Runnable answered;
  private final Set<LeafReaderContext> taken = new HashSet<>();

  SharedBreakdown(Breakdown breakdown, boolean whole, Runnable answered) {
    this.breakdown = breakdown;
    this.whole = whole;
    this.answered = answered;
  }

  /** Whether a segment is the caller's. Each partition of a segment asks, and one may answer. */
  private synchronized boolean take(LeafReaderContext leaf) {
    if (taken.isEmpty()) {
      answered.run();
    }
    return taken.add(leaf);
  }

  /** The part of one slice. */
  public final class Slice {
    private final Breakdown.Tally tally;
    private int segments;

    /** Tells {@code heap} the bytes that it takes and gives back. */
    public Slice(LongConsumer heap) {
      this.tally = breakdown.new Tally(heap);
    }

    /**
     * Starts on a segment.
     *
     * @return what must collect its hits, or null for the host's own aggregator
     * @throws CollectionTerminatedException once a tree has answered
     */
    public @Nullable LeafCollector start(LeafReaderContext leaf) throws IOException {
      if (!breakdown.serves(leaf)) {
        return whole ? tally.collector(leaf) : null;
      }
      if (take(leaf)) {
        segments++;
        tally.add(leaf);
      }
      throw new CollectionTerminatedException();
    }

    /** The buckets of the segments that the host's aggregator did not take. */
    public Cell all() {
      return tally.all();
    }

    /** The number of segments that trees answered. */
    public int segments() {
      return segments;
    }
  }
}
