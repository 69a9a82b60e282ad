package io.github.rangetree.internal.host.shard;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.host.breakdown.Cell;
import io.github.rangetree.internal.host.breakdown.Outline;
import io.github.rangetree.internal.host.breakdown.Split;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sibling aggregations: what they want of the trees, and how a cell becomes their results.
 *
 * @param <R> the host's result of one aggregation
 */
public final class Level<R> {
  /** One aggregation's result for the documents of a cell. */
  public interface Result<R> {
    /** Makes it. */
    R of(Cell cell) throws IOException;
  }

  /** The result of a bucket aggregation. */
  public interface Buckets<R> {
    /** Makes it from the buckets that a cell has in one branch. */
    R of(Cell cell, int branch) throws IOException;
  }

  /** A bucket aggregation: how it splits documents, and how its result is made. */
  public record Division<R>(Split split, Buckets<R> result) {}

  private final List<Dimension> measures = new ArrayList<>();
  private final List<Outline.Branch> branches = new ArrayList<>();
  private final List<Result<R>> results = new ArrayList<>();

  private boolean sums;

  /** Without any aggregation yet. */
  public Level() {}

  /** The place of a field among a cell's measures, for a metric of some type. */
  public int measure(Dimension field, String type) {
    sums |= !type.equals("min") && !type.equals("max");
    if (!measures.contains(field)) {
      measures.add(field);
    }
    return measures.indexOf(field);
  }

  /** Adds a metric; false for null, which stands for one that is the host's. */
  public boolean add(@Nullable Result<R> metric) {
    return metric != null && results.add(metric);
  }

  /** The same for buckets. */
  public boolean add(@Nullable Division<R> division, Level<R> below) {
    int branch = branches.size();
    return division != null
        && branches.add(new Outline.Branch(division.split(), below.outline()))
        && results.add(cell -> division.result().of(cell, branch));
  }

  /** What they want. */
  public Outline outline() {
    return new Outline(measures, branches, !sums);
  }

  /** Their results, in the order in which they were added. */
  public List<R> of(Cell cell) throws IOException {
    List<R> all = new ArrayList<>(results.size());
    for (Result<R> result : results) {
      all.add(result.of(cell));
    }
    return all;
  }
}
