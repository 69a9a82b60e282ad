package io.github.rangetree.internal.build;

import java.io.IOException;

/** A stream of records of a fixed number of ints, read a page at a time. */
abstract class Records {
  /** The array that holds the record last returned. */
  int[] page = new int[0];

  private final int width;
  private int next;
  private int end;

  Records(int width) {
    this.width = width;
  }

  /** Where the next record starts in {@link #page}. The caller knows how many there are. */
  final int next() throws IOException {
    if (next == end) {
      end = nextPage();
      next = 0;
    }
    int start = next;
    next += width;
    return start;
  }

  /** The first int of the next record. */
  final int nextInt() throws IOException {
    int start = next();
    return page[start];
  }

  /** Puts the next records in {@link #page} and returns how many ints they take. */
  abstract int nextPage() throws IOException;
}
