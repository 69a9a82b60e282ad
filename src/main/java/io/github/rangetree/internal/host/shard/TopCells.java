package io.github.rangetree.internal.host.shard;

import io.github.rangetree.internal.host.breakdown.Cell;
import java.util.Comparator;
import java.util.List;

/** Picks the terms that a shard sends on, in the orders that need no bucket built. */
public enum TopCells {
  /** The greatest counts, and of equal ones the least keys. */
  MOST(Comparator.comparingInt((Cell cell) -> -cell.count()).thenComparingLong(Cell::label)),
  /** The least keys. */
  FIRST(Comparator.comparingLong(Cell::label)),
  /** The greatest keys. */
  LAST(Comparator.comparingLong(Cell::label).reversed());

  @SuppressWarnings("ImmutableEnumChecker") // these comparators have no state
  private final Comparator<Cell> order;

  TopCells(Comparator<Cell> order) {
    this.order = order;
  }

  /** Up to so many of some buckets, in this order. */
  public List<Cell> of(List<Cell> buckets, int size) {
    return buckets.stream().sorted(order).limit(size).toList();
  }
}
