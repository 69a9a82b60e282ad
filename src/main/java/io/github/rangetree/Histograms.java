package io.github.rangetree;

import io.github.rangetree.internal.aggregate.Axis;
import io.github.rangetree.internal.aggregate.BucketCounts;
import io.github.rangetree.internal.aggregate.BucketTotals;
import io.github.rangetree.internal.aggregate.Edges;
import io.github.rangetree.internal.aggregate.Scope;
import io.github.rangetree.internal.region.Range;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Counts hits in {@link Buckets}. */
final class Histograms {
  private Histograms() {}

  static List<Bucket> counts(Scope scope, Dimension field, Buckets buckets) throws IOException {
    List<Interval> guessed = buckets.guess(scope, field);
    List<Bucket> found = guessed == null ? null : countsIfWithin(scope, field, guessed);
    return found != null ? found : counts(scope, field, buckets.intervals(scope, field));
  }

  private static List<Bucket> counts(Scope scope, Dimension field, List<Interval> intervals)
      throws IOException {
    int[] counts = BucketCounts.of(scope, axis(field, intervals), null);
    List<Bucket> buckets = new ArrayList<>(counts.length);
    for (int i = 0; i < counts.length; i++) {
      buckets.add(new Bucket(intervals.get(i), counts[i]));
    }
    return Collections.unmodifiableList(buckets);
  }

  /**
   * The buckets from the first with a hit to the last, or null if some value lies outside them all.
   */
  private static @Nullable List<Bucket> countsIfWithin(
      Scope scope, Dimension field, List<Interval> guessed) throws IOException {
    List<Interval> all = new ArrayList<>(guessed);
    all.add(0, new Interval(Double.NEGATIVE_INFINITY, guessed.get(0).from()));
    all.add(new Interval(guessed.get(guessed.size() - 1).to(), Double.POSITIVE_INFINITY));
    List<Bucket> buckets = counts(scope, field, all);
    int from = 0;
    int to = buckets.size();
    while (from < to && buckets.get(from).count() == 0) {
      from++;
    }
    while (from < to && buckets.get(to - 1).count() == 0) {
      to--;
    }
    return from < to && (from == 0 || to == buckets.size())
        ? null
        : List.copyOf(buckets.subList(from, to));
  }

  static List<Summarised<Bucket>> summaries(
      Scope scope, Dimension field, Buckets buckets, Dimension measure) throws IOException {
    List<Interval> intervals = buckets.intervals(scope, field);
    Axis axis = axis(field, intervals);
    BucketTotals totals = BucketTotals.of(scope, field, segment -> axis, intervals.size(), measure);
    return IntStream.range(0, intervals.size())
        .mapToObj(
            i ->
                new Summarised<>(
                    new Bucket(intervals.get(i), totals.count(i)),
                    new Summary(measure, totals.total(i))))
        .toList();
  }

  static HeatMap heatMap(
      Scope scope, Dimension across, Buckets columns, Dimension down, Buckets rows)
      throws IOException {
    List<Interval> first = columns.intervals(scope, across);
    List<Interval> second = rows.intervals(scope, down);
    Edges.checkLimit((long) first.size() * second.size(), Buckets.LIMIT);
    return new HeatMap(
        first, second, BucketCounts.of(scope, axis(across, first), axis(down, second)));
  }

  private static Axis axis(Dimension field, List<Interval> intervals) {
    long[] min = new long[intervals.size()];
    long[] max = new long[min.length];
    for (int i = 0; i < min.length; i++) {
      Range keys =
          Range.between(field, intervals.get(i).from(), true, intervals.get(i).to(), false);
      min[i] = keys.min();
      max[i] = keys.max();
    }
    return new Axis(field, min, max);
  }
}
