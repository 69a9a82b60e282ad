package io.github.rangetree.cli.compare;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.Stream;

/**
 * Microseconds per query.
 *
 * @param plain without trees
 * @param trees with them
 */
public record Times(double plain, double trees) {
  /** Runs some queries once. */
  public interface Lap {
    void run(boolean withTrees) throws IOException;
  }

  /** The best of three turns for each side, which last at least {@code millis}. */
  public static Times of(int queries, int millis, Lap lap) throws IOException {
    double[] best = {Double.MAX_VALUE, Double.MAX_VALUE};
    for (int turn = 0; turn < 6; turn++) {
      long start = System.nanoTime();
      long runs = 0;
      do {
        lap.run(turn % 2 == 1);
        runs += queries;
      } while (System.nanoTime() - start < millis * 1_000_000L);
      best[turn % 2] = Math.min(best[turn % 2], (System.nanoTime() - start) / 1e3 / runs);
    }
    return new Times(best[0], best[1]);
  }

  public double speedUp() {
    return plain / trees;
  }

  /** Both times and their ratio, as a report's cells. */
  public List<Object> cells() {
    return Stream.of(plain, trees, speedUp())
        .<Object>map(number -> BigDecimal.valueOf(number).setScale(1, RoundingMode.HALF_UP))
        .toList();
  }
}
