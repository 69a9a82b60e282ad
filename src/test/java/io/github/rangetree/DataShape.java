package io.github.rangetree;

import java.util.Random;

/** Ways to spread values over documents. */
public enum DataShape {
  UNIFORM,
  EQUAL,
  DIAGONAL,
  DESCENDING,
  FEW,
  SKEWED,
  CLUSTERED,
  EXTREME;

  private static final long[] EXTREMES = {
    Long.MIN_VALUE, Long.MIN_VALUE + 1, -1, 0, 1, Long.MAX_VALUE - 1, Long.MAX_VALUE
  };

  public static DataShape pick(Random random) {
    return values()[random.nextInt(values().length)];
  }

  public long value(Random random, int doc) {
    return switch (this) {
      case UNIFORM -> random.nextInt(1 << 20) - (1L << 19);
      case EQUAL -> 7;
      case DIAGONAL -> doc;
      case DESCENDING -> -3L * doc;
      case FEW -> random.nextInt(5);
      case SKEWED -> (long) Math.exp(random.nextDouble() * 20);
      case CLUSTERED -> doc / 50 * 1000L + random.nextInt(1500);
      case EXTREME ->
          random.nextBoolean() ? random.nextLong() : EXTREMES[random.nextInt(EXTREMES.length)];
    };
  }
}
