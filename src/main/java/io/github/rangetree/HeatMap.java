package io.github.rangetree;

import java.util.List;
import java.util.Objects;

/** The documents in each cell of a grid over two fields. */
public final class HeatMap {
  private final List<Interval> columns;
  private final List<Interval> rows;
  private final int[] counts;

  HeatMap(List<Interval> columns, List<Interval> rows, int[] counts) {
    this.columns = List.copyOf(columns);
    this.rows = List.copyOf(rows);
    this.counts = counts;
  }

  /** The buckets of the first field. */
  public List<Interval> columns() {
    return columns;
  }

  /** The buckets of the second field. */
  public List<Interval> rows() {
    return rows;
  }

  /** The documents with a value in both the column and the row. */
  public int count(int column, int row) {
    return counts[
        Objects.checkIndex(row, rows.size()) * columns.size()
            + Objects.checkIndex(column, columns.size())];
  }
}
