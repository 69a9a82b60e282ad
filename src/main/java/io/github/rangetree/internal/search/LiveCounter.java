package io.github.rangetree.internal.search;

import java.io.IOException;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** Counts the live single-point documents in parts of a box, without visiting any. */
public final class LiveCounter {
  private final TreeBox.Located all;
  private final TreeBox.@Nullable Located deleted;

  LiveCounter(TreeBox.Located all, TreeBox.@Nullable Located deleted) {
    this.all = all;
    this.deleted = deleted;
  }

  /** A counter, or null if deletions are in the way and the caller should visit the hits. */
  public static @Nullable LiveCounter of(TreeBox box) throws IOException {
    TreeBox.Located single = box.single();
    Bits live = box.reader().getLiveDocs();
    if (single == null) {
      return null;
    }
    return live == null ? new LiveCounter(single, null) : DeletedPoints.counter(box, single, live);
  }

  /** The part of the box whose keys in one dimension lie from {@code min} to {@code max}. */
  public LiveCounter cut(int dim, long min, long max) throws IOException {
    return new LiveCounter(
        all.cut(dim, min, max), deleted == null ? null : deleted.cut(dim, min, max));
  }

  /** The documents in such a part. */
  public int count(int dim, long min, long max) throws IOException {
    return cut(dim, min, max).count();
  }

  int count() throws IOException {
    int count = all.tree().count(all.ranks());
    return count == 0 || deleted == null ? count : count - deleted.tree().count(deleted.ranks());
  }
}
