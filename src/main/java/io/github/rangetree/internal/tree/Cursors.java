package io.github.rangetree.internal.tree;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.apache.lucene.util.IOSupplier;
import org.jspecify.annotations.Nullable;

/** Lends cursors to the threads that query one tree. */
final class Cursors {
  private static final int IDLE = 8;

  private final IOSupplier<Cursor> fresh;
  private final AtomicReferenceArray<@Nullable Cursor> idle = new AtomicReferenceArray<>(IDLE);

  Cursors(IOSupplier<Cursor> fresh) {
    this.fresh = fresh;
  }

  /** A cursor that a failed query took is not given back, so its state never matters. */
  Cursor acquire() throws IOException {
    Cursor cursor = idle.getAndSet(slot(), null);
    return cursor != null ? cursor : fresh.get();
  }

  void release(Cursor cursor) {
    idle.setRelease(slot(), cursor);
  }

  private static int slot() {
    return System.identityHashCode(Thread.currentThread()) & (IDLE - 1);
  }
}
