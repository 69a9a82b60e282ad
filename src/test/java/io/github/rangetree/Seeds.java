package io.github.rangetree;

import java.util.Random;
import java.util.SplittableRandom;

/** Random numbers that follow from {@code -Dtests.seed}, as in Lucene's own tests. */
public final class Seeds {
  private Seeds() {}

  public static Random random(long salt) {
    String seed = System.getProperty("tests.seed", "5EED").replaceAll(":.*", "");
    return new Random(new SplittableRandom(Long.parseUnsignedLong(seed, 16) + salt).nextLong());
  }
}
