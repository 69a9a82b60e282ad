package io.github.rangetree.cli.table;

import java.util.List;

/**
 * A column of a table.
 *
 * @param name the name in the header
 * @param type what its cells hold
 */
public record Column(String name, ColumnType type) {
  /** The position of a column, or an error that lists the names there are. */
  public static int find(List<String> names, String name) {
    int index = names.indexOf(name);
    if (index < 0) {
      throw new UserError(
          "there is no field \"%s\"; the fields are %s", name, String.join(", ", names));
    }
    return index;
  }
}
