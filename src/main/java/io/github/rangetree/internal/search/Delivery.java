package io.github.rangetree.internal.search;

import java.io.IOException;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/**
 * Where hits go.
 *
 * @param collector takes them
 * @param scorable what the collector was given as its scorer
 * @param accept the documents that may be collected, or null for all
 */
record Delivery(LeafCollector collector, LineScorable scorable, @Nullable Bits accept) {
  /** The loop that a collector is inlined into, with nothing else in it. */
  void feed(int[] docs, int from, int to) throws IOException {
    LeafCollector target = collector;
    LineScorable position = scorable;
    Bits live = accept;
    if (live == null) {
      for (int i = from; i < to; i++) {
        position.moveTo(docs[i]);
        target.collect(docs[i]);
      }
      return;
    }
    for (int i = from; i < to; i++) {
      if (live.get(docs[i])) {
        position.moveTo(docs[i]);
        target.collect(docs[i]);
      }
    }
  }

  /** As {@link #feed}, but hands over consecutive documents as one range. */
  void feedMaybeRun(int[] docs, int from, int to) throws IOException {
    if (accept == null && to - from > 64 && docs[to - 1] - docs[from] == to - 1 - from) {
      scorable.collectRange(collector, docs[from], docs[to - 1] + 1);
    } else {
      feed(docs, from, to);
    }
  }
}
