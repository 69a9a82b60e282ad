package io.github.rangetree.it;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Times the same requests on two twins in turn, as the client sees them. */
final class TwinTimer {
  static final int ROWS = Integer.getInteger("benchmark.rows", 10_000_000);
  private static final Pattern CELLS = Pattern.compile(System.getProperty("benchmark.cells", ""));
  static final int RANGE = 1 << 30;

  /** Sends a request and returns the part of the answer that the twins must agree on. */
  interface Request {
    Object send(String twin, int[] box) throws Exception;
  }

  private TwinTimer() {}

  /** Two ranges over uniform values that hold a share of the rows together. */
  static int[] box(Random random, double share) {
    int width = (int) (Math.sqrt(share) * RANGE);
    int x = random.nextInt(RANGE - width);
    int y = random.nextInt(RANGE - width);
    return new int[] {x, x + width, y, y + width};
  }

  /** Compares at the usual selectivities. */
  static void compare(
      String name, int requests, DoubleFunction<Supplier<int[]>> boxes, Request request)
      throws Exception {
    compare(name, new double[] {1e-5, 1e-3, 1e-2, 1e-1}, requests, boxes, request);
  }

  /** Prints median and mean latencies for each selectivity. A first round warms the server up. */
  static void compare(
      String name,
      double[] shares,
      int requests,
      DoubleFunction<Supplier<int[]>> boxes,
      Request request)
      throws Exception {
    if (!CELLS.matcher(name).find()) {
      return;
    }
    for (boolean measured : new boolean[] {false, true}) {
      for (double share : shares) {
        Supplier<int[]> next = boxes.apply(share);
        double[][] millis = new double[2][share < 1e-4 && !measured ? 3000 : requests];
        for (int i = 0; i < millis[0].length; i++) {
          int[] box = next.get();
          Object[] answers = new Object[2];
          for (int turn = 0; turn < 2; turn++) {
            int twin = (i + turn) % 2;
            long start = System.nanoTime();
            answers[twin] = request.send(twin == 0 ? "trees" : "plain", box);
            millis[twin][i] = (System.nanoTime() - start) / 1e6;
          }
          assertEquals(answers[1], answers[0]);
        }
        if (measured) {
          System.out.printf(
              Locale.ROOT,
              "%s, selectivity %.0e: median %.2f ms with trees, %.2f ms without, %.1fx; means %.1fx%n",
              name,
              share,
              median(millis[0]),
              median(millis[1]),
              median(millis[1]) / median(millis[0]),
              Arrays.stream(millis[1]).sum() / Arrays.stream(millis[0]).sum());
        }
      }
    }
  }

  private static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }
}
