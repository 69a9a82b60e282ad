package io.github.rangetree.internal.build;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.zip.CRC32;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Lists of fixed-width records that are filled side by side and then read one by one. Full pages
 * stay on the heap while the budget allows, and otherwise share one temporary file.
 */
final class PagedLists implements Closeable {
  private static final int MAX_PAGE_BYTES = 32 << 10;

  /** A spilled page carries a checksum, so that a bad disk cannot put wrong points in a tree. */
  @SuppressWarnings("ArrayRecordComponent") // private, and never compared
  private record Page(int @Nullable [] held, long offset, int length, int checksum) {}

  private static final int[] NO_PAGE = new int[0];

  private final Scratch scratch;
  private final int width;
  private final int pageInts;
  private final boolean fitsHeap;
  private final int[][] filling;
  private final int[] filled;
  private final List<List<Page>> pages = new ArrayList<>();
  private final CRC32 crc = new CRC32();
  private ByteBuffer bytes = ByteBuffer.allocate(0);
  private @Nullable IndexOutput output;
  private @Nullable IndexInput input;
  private @Nullable String file;
  private long held;

  /** Opens {@code count} lists, for about {@code expected} records in all. */
  PagedLists(Scratch scratch, int count, int width, long expected) {
    this.scratch = scratch;
    this.width = width;
    long pageBytes = Math.min(MAX_PAGE_BYTES, scratch.budget() / 8 / count);
    long records = Math.min(pageBytes / Integer.BYTES / width, expected / count + 1);
    this.pageInts = (int) Math.max(64, records) * width;
    // What cannot fit as a whole leaves the heap to the many smaller lists that follow it.
    this.fitsHeap = scratch.canHold(expected * width * Integer.BYTES);
    this.filling = new int[count][];
    this.filled = new int[count];
    for (int list = 0; list < count; list++) {
      filling[list] = NO_PAGE;
      pages.add(new ArrayList<>());
    }
    scratch.register(this);
  }

  /** Appends a record and returns where to write it in {@link #page}. */
  int append(int list) throws IOException {
    if (filled[list] == filling[list].length) {
      turnPage(list);
    }
    int start = filled[list];
    filled[list] = start + width;
    return start;
  }

  /** The page that holds a list's last record. */
  int[] page(int list) {
    return filling[list];
  }

  private void turnPage(int list) throws IOException {
    store(list);
    if (filling[list].length == 0) {
      filling[list] = new int[pageInts];
    }
  }

  /** Ends one list and frees its open page. */
  void seal(int list) throws IOException {
    store(list);
    filling[list] = NO_PAGE;
  }

  private void store(int list) throws IOException {
    int length = filled[list];
    if (length == 0) {
      return;
    }
    filled[list] = 0;
    long size = (long) pageInts * Integer.BYTES;
    if (fitsHeap && scratch.canHold(size)) {
      scratch.hold(size);
      held += size;
      pages.get(list).add(new Page(filling[list], 0, length, 0));
      filling[list] = NO_PAGE;
      return;
    }
    if (output == null) {
      output = scratch.createFile();
      file = output.getName();
      bytes = ByteBuffer.allocate((int) size).order(ByteOrder.LITTLE_ENDIAN);
    }
    bytes.asIntBuffer().put(filling[list], 0, length);
    pages.get(list).add(new Page(null, output.getFilePointer(), length, checksum(length)));
    output.writeBytes(bytes.array(), length * Integer.BYTES);
    scratch.spilled(length * Integer.BYTES);
  }

  private int checksum(int ints) {
    crc.reset();
    crc.update(bytes.array(), 0, ints * Integer.BYTES);
    return (int) crc.getValue();
  }

  /** Ends all lists, after which they can be read. */
  void finish() throws IOException {
    for (int list = 0; list < filling.length; list++) {
      seal(list);
    }
    IndexOutput written = output;
    if (written != null) {
      output = null;
      written.close();
      input = scratch.openFile(written.getName());
    }
  }

  /** Reads a list from its start. */
  Records read(int list) {
    Iterator<Page> rest = pages.get(list).iterator();
    return new Records(width) {
      private int[] buffer = NO_PAGE;

      @Override
      int nextPage() throws IOException {
        Page next = rest.next();
        if (next.held != null) {
          page = next.held;
        } else {
          buffer = buffer.length == 0 ? new int[pageInts] : buffer;
          load(next, buffer);
          page = buffer;
        }
        return next.length;
      }
    };
  }

  private void load(Page spilled, int[] buffer) throws IOException {
    IndexInput in = Objects.requireNonNull(input);
    in.seek(spilled.offset);
    in.readBytes(bytes.array(), 0, spilled.length * Integer.BYTES);
    if (checksum(spilled.length) != spilled.checksum) {
      throw new CorruptIndexException("checksum failed in a temporary file", in);
    }
    bytes.asIntBuffer().get(buffer, 0, spilled.length);
  }

  @Override
  public void close() throws IOException {
    String name = file;
    List<@Nullable Closeable> steps =
        Arrays.asList(output, input, name == null ? null : () -> scratch.deleteFile(name));
    output = null;
    input = null;
    file = null;
    pages.clear();
    scratch.release(this, held);
    held = 0;
    IOUtils.close(steps);
  }
}
