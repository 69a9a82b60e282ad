package io.github.rangetree.cli.table;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The cells of one row. Most hold one value or none, and a list holds several. */
public final class Row {
  private final List<String> firsts;
  private @Nullable Map<Integer, List<String>> lists;

  /** Takes over a list of cells, in which an empty one has no value. */
  Row(List<String> cells) {
    this.firsts = cells;
  }

  static Row empty(int size) {
    return new Row(new ArrayList<>(Collections.nCopies(size, "")));
  }

  /** The number of cells. */
  public int size() {
    return firsts.size();
  }

  /** A cell's first value; empty if it has none. */
  public String get(int column) {
    return firsts.get(column);
  }

  /** All values of a cell. */
  public List<String> values(int column) {
    List<String> list = lists == null ? null : lists.get(column);
    return list != null ? list : get(column).isEmpty() ? List.of() : List.of(get(column));
  }

  /** Adds a value to a cell, which may lie beyond the last. An empty value is none. */
  void add(int column, String value) {
    while (firsts.size() <= column) {
      firsts.add("");
    }
    if (get(column).isEmpty()) {
      firsts.set(column, value);
    } else if (!value.isEmpty()) {
      lists = lists != null ? lists : new HashMap<>();
      lists.computeIfAbsent(column, unseen -> new ArrayList<>(List.of(get(column)))).add(value);
    }
  }

  /** Replaces each value of a cell by what it stands for, which may be empty. */
  void replace(int column, UnaryOperator<String> meaning) {
    List<String> list = lists == null ? null : lists.remove(column);
    String first = firsts.set(column, "");
    if (list == null) {
      firsts.set(column, first.isEmpty() ? first : meaning.apply(first));
    } else {
      list.forEach(value -> add(column, meaning.apply(value)));
    }
  }
}
