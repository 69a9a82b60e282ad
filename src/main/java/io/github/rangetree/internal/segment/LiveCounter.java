package io.github.rangetree.internal.segment;

import io.github.rangetree.internal.tree.Deletions;
import java.io.IOException;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** Counts the live single-point documents in parts of a box. */
public final class LiveCounter {
  private final TreeBox.Located box;
  private final @Nullable Bits live;
  private final @Nullable Deletions deletions;

  public LiveCounter(TreeBox.Located box, LeafReader reader) {
    this.box = box;
    this.live = reader.getLiveDocs();
    this.deletions = live == null ? null : ReaderDeletions.of(reader, box.tree(), live);
  }

  private LiveCounter(TreeBox.Located box, LiveCounter whole) {
    this.box = box;
    this.live = whole.live;
    this.deletions = whole.deletions;
  }

  /** A counter, or null if every count would test its hits, so the caller had better visit them. */
  public static @Nullable LiveCounter of(TreeBox box) {
    TreeBox.Located single = box.single();
    LiveCounter counter = single == null ? null : new LiveCounter(single, box.reader());
    return counter == null || (counter.live != null && counter.deletions == null) ? null : counter;
  }

  /** The part of the box whose keys in one dimension lie from {@code min} to {@code max}. */
  public LiveCounter cut(int dim, long min, long max) throws IOException {
    return new LiveCounter(box.cut(dim, min, max), this);
  }

  /** The documents in such a part. */
  public int count(int dim, long min, long max) throws IOException {
    return cut(dim, min, max).count();
  }

  public int count() throws IOException {
    if (deletions != null) {
      return box.tree().count(box.ranks(), deletions);
    }
    return live == null
        ? box.tree().count(box.ranks())
        : box.tree().select(box.ranks()).countLive(live);
  }
}
