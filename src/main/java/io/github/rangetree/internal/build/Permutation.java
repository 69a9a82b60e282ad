package io.github.rangetree.internal.build;

import java.io.Closeable;
import java.io.IOException;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Reorders records whose final positions are known: a sort in linear time. Records are dealt into
 * windows of positions, and each window is put in order when the reader reaches it.
 */
final class Permutation extends Records implements Closeable {
  private static final int MAX_WINDOWS = 512;

  private final int size;
  private final int width;
  private final int windowBits;

  /** Null when one window holds everything. */
  private final @Nullable PagedLists windows;

  private int nextWindow;

  /** Prepares for one record at each position below {@code size}. */
  Permutation(Scratch scratch, int size, int width) {
    super(width);
    this.size = size;
    this.width = width;
    long records = Math.max(64, scratch.budget() / 32 / Integer.BYTES / width);
    int bits = Math.min(24, 63 - Long.numberOfLeadingZeros(records));
    while ((size - 1) >> bits >= MAX_WINDOWS) {
      bits++;
    }
    this.windowBits = bits;
    int count = ((size - 1) >> bits) + 1;
    this.windows = count > 1 ? new PagedLists(scratch, count, width + 1, size) : null;
    if (windows == null) {
      page = new int[size * width];
    }
  }

  /** Adds the record that is the first ints of {@code record}. */
  void put(int position, int[] record) throws IOException {
    int[] target = page;
    int start = position * width;
    if (windows != null) {
      int window = position >>> windowBits;
      start = windows.append(window);
      target = windows.page(window);
      target[start++] = position;
    }
    copy(record, 0, target, start);
  }

  /** Most records are one or two ints, for which any loop or bulk copy is slow. */
  private void copy(int[] source, int from, int[] target, int to) {
    target[to] = source[from];
    if (width > 1) {
      target[to + 1] = source[from + 1];
      for (int i = 2; i < width; i++) {
        target[to + i] = source[from + i];
      }
    }
  }

  /** Ends the adding, after which the records can be read once, in order. */
  void finish() throws IOException {
    if (windows != null) {
      windows.finish();
    }
  }

  @Override
  int nextPage() throws IOException {
    if (windows == null) {
      return size * width;
    }
    if (page.length == 0) {
      page = new int[width << windowBits];
    }
    int base = nextWindow << windowBits;
    int count = Math.min(1 << windowBits, size - base);
    Records records = windows.read(nextWindow++);
    for (int i = 0; i < count; i++) {
      int start = records.next();
      copy(records.page, start + 1, page, (records.page[start] - base) * width);
    }
    return count * width;
  }

  @Override
  public void close() throws IOException {
    page = new int[0];
    IOUtils.close(windows);
  }
}
