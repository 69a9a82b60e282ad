package io.github.rangetree.internal.host;

import io.github.rangetree.RangeTreeSearcher;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.jspecify.annotations.Nullable;

/**
 * Warms the segments that each refresh of one shard adds, so that no search waits for that. Those
 * that the shard starts with are left to their first search, or a start would read them all.
 */
public final class Warming {
  private @Nullable Set<IndexReader.CacheKey> known;

  /** For one shard. */
  public Warming() {}

  /** Takes each reader before searches see it. */
  public synchronized void refreshed(IndexReader reader) {
    Set<IndexReader.CacheKey> before = known;
    Set<IndexReader.CacheKey> now = new HashSet<>();
    known = now;
    List<LeafReader> added = new ArrayList<>();
    for (LeafReaderContext leaf : reader.leaves()) {
      IndexReader.CacheHelper core = leaf.reader().getCoreCacheHelper();
      if (core != null
          && now.add(core.getKey())
          && before != null
          && !before.contains(core.getKey())) {
        added.add(leaf.reader());
      }
    }
    try {
      for (LeafReader segment : added) {
        RangeTreeSearcher.warm(segment);
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
