package io.github.rangetree.cli.table;

import java.io.IOException;
import java.util.List;

/** The rows of a file as text, streamed anew by each read. */
public interface Rows {
  /** The most columns of a table. */
  int MAX_COLUMNS = 1000;

  /** Receives a row's cells, one for each name, and the line on which the row ends. */
  interface Sink {
    /** Takes one row. */
    void accept(Row cells, long line) throws IOException;
  }

  /** The names of the columns. */
  List<String> names();

  /** How the file is laid out, in words. */
  String layout();

  /** Streams the rows, and names the work on a progress bar. */
  void forEach(String work, Sink sink) throws IOException;

  /** What the last read left out or found odd, a line each. */
  default List<String> notes() {
    return List.of();
  }
}
