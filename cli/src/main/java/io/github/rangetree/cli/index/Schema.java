package io.github.rangetree.cli.index;

import io.github.rangetree.cli.table.Column;
import io.github.rangetree.cli.table.ColumnType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The columns of an index that {@code index} wrote, kept in its commit data. */
final class Schema {
  private static final String KEY = "rangetree.column.";

  private Schema() {}

  static Map<String, String> toCommitData(List<Column> columns) {
    Map<String, String> data = new HashMap<>();
    for (int i = 0; i < columns.size(); i++) {
      data.put(KEY + i, columns.get(i).type() + ":" + columns.get(i).name());
    }
    return data;
  }

  /** The columns; none for an index that another program wrote. */
  static List<Column> fromCommitData(Map<String, String> data) {
    List<Column> columns = new ArrayList<>();
    for (String entry; (entry = data.get(KEY + columns.size())) != null; ) {
      int colon = entry.indexOf(':');
      columns.add(
          new Column(entry.substring(colon + 1), ColumnType.valueOf(entry.substring(0, colon))));
    }
    return columns;
  }
}
