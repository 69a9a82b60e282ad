package io.github.rangetree.cli.table;

import java.util.Locale;

/**
 * A cell and its place.
 *
 * @param cell the text
 * @param line its line
 */
record CellAt(String cell, long line) {
  /** The cell as messages name it. */
  String in(String column) {
    return String.format(Locale.ROOT, "line %d: \"%.60s\" in column \"%s\"", line, cell, column);
  }
}
