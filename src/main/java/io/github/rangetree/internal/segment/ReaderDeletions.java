package io.github.rangetree.internal.segment;

import io.github.rangetree.internal.tree.Deletions;
import io.github.rangetree.internal.tree.RangeTree;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** Keeps what a reader has learnt of its trees' deleted points, until the reader closes. */
final class ReaderDeletions {
  private static final Map<IndexReader.CacheKey, ReaderDeletions> BY_READER =
      new ConcurrentHashMap<>();

  private final int numDocs;
  private final Map<RangeTree, Deletions> byTree = new ConcurrentHashMap<>();

  private ReaderDeletions(int numDocs) {
    this.numDocs = numDocs;
  }

  /** The deletions of a tree, or null if this reader gives them nowhere to stay. */
  static @Nullable Deletions of(LeafReader reader, RangeTree tree, Bits live) {
    // A wrapper that hides documents has no reader cache key, or one of its own.
    IndexReader.CacheHelper cache = reader.getReaderCacheHelper();
    if (cache == null) {
      return null;
    }
    ReaderDeletions known =
        BY_READER.computeIfAbsent(
            cache.getKey(),
            key -> {
              cache.addClosedListener(BY_READER::remove);
              return new ReaderDeletions(reader.numDocs());
            });
    return known.numDocs != reader.numDocs()
        ? null
        : known.byTree.computeIfAbsent(tree, absent -> tree.deletions(live));
  }
}
