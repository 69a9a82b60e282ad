package io.github.rangetree.internal.build;

import java.io.Closeable;
import java.io.IOException;
import org.apache.lucene.util.ArrayUtil;

/**
 * One field's values in the order of their documents, kept within the heap budget until the trees
 * are built. It is written once, and then read any number of times.
 */
public final class Spool implements Closeable {
  /** What a reader returns after the last document; the same as Lucene's. */
  public static final int NO_MORE_DOCS = Integer.MAX_VALUE;

  private final PagedLists list;

  /** For about {@code expected} values. Closing the scratch closes this too. */
  public Spool(Scratch scratch, int expected) {
    list = new PagedLists(scratch, 1, KeySorter.WIDTH, expected + 1L);
  }

  /** Appends a value. Documents must not descend. */
  public void add(int doc, long value) throws IOException {
    KeySorter.append(list, 0, value, doc);
  }

  /** Ends the writing. */
  public void finish() throws IOException {
    add(NO_MORE_DOCS, 0);
    list.finish();
  }

  /** A reader that stands before the first document. */
  public Reader read() throws IOException {
    return new Reader(list.read(0));
  }

  @Override
  public void close() throws IOException {
    list.close();
  }

  /** Steps through the documents that have values. */
  public static final class Reader {
    private final Records records;
    private long[] values = new long[1];
    private int count;

    /** Where the first record of the next document starts. */
    private int ahead;

    private Reader(Records records) throws IOException {
      this.records = records;
      this.ahead = records.next();
    }

    /** Moves to the next document and returns it. */
    public int nextDoc() throws IOException {
      int doc = KeySorter.point(records.page, ahead);
      count = 0;
      while (doc != NO_MORE_DOCS && KeySorter.point(records.page, ahead) == doc) {
        if (count == values.length) {
          values = ArrayUtil.grow(values);
        }
        values[count++] = KeySorter.key(records.page, ahead);
        ahead = records.next();
      }
      return doc;
    }

    /** The number of the document's values. */
    public int count() {
      return count;
    }

    /** One of the document's values, in the order in which they were added. */
    public long value(int index) {
      return values[index];
    }
  }
}
