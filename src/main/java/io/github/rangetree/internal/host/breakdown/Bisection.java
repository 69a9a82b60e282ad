package io.github.rangetree.internal.host.breakdown;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a function of keys changes, by asking it. So a server's own rounding sets the edges.
 */
public final class Bisection {
  private Bisection() {}

  /**
   * The least key from {@code min} to {@code max} that passes a test, which {@code max} and all
   * keys between do.
   *
   * @param guess the search widens from here, so a good guess takes two tests
   */
  public static long first(LongPredicate passes, long min, long max, long guess) {
    long low = min;
    long high = max;
    long probe = Math.max(min, Math.min(max, guess));
    // The distances are unsigned. Once a step would leave what is open, the search halves that.
    for (long step = 1; low < high; step = Math.min(2 * step, 1L << 61)) {
      boolean passed = probe == max || passes.test(probe);
      high = passed ? probe : high;
      low = passed ? low : probe + 1;
      long half = (high - low) >>> 1;
      probe = step > half ? low + half : passed ? high - step : low + step - 1;
    }
    return low;
  }

  /**
   * The keys from {@code min} to {@code max} as runs that have one label each; null if there are
   * more than {@code limit}.
   */
  static @Nullable List<Split.Keyed> runs(Split.Steps steps, long min, long max, int limit) {
    List<Split.Keyed> runs = new ArrayList<>();
    long width = 1;
    long from = min;
    while (true) {
      long next = steps.nextBreak().applyAsLong(from);
      long end = next == Long.MAX_VALUE ? max : Math.min(max, next - 1);
      long last = steps.label().applyAsLong(end);
      for (long label; (label = steps.label().applyAsLong(from)) != last; ) {
        long own = label;
        long edge =
            first(key -> steps.label().applyAsLong(key) != own, from + 1, end, from + width);
        runs.add(new Split.Keyed(from, edge - 1));
        width = edge - from;
        from = edge;
        if (runs.size() >= limit) {
          return null;
        }
      }
      runs.add(new Split.Keyed(from, end));
      if (end == max || runs.size() >= limit) {
        return end == max ? runs : null;
      }
      from = end + 1;
    }
  }
}
