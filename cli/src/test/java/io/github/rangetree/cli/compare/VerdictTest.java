package io.github.rangetree.cli.compare;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

class VerdictTest {
  private static String verdict(double plain, double collect, double count) {
    return Comparison.verdict(
        List.of(new Race.Heat(0.1, 1, 1, new Times(plain, collect), new Times(plain, count))), 50);
  }

  @Test
  void theVerdictFollowsTheTimes() {
    assertTrue(verdict(5000, 1000, 10).startsWith("Worth it: collecting runs at 5.0x"));
    assertTrue(verdict(5000, 4000, 10).startsWith("Worth it for counts only"));
    assertTrue(verdict(5000, 6000, 4000).startsWith("Not worth it: collecting runs at 0.8x"));
    assertTrue(verdict(500, 50, 5).startsWith("Not worth it at this size"));
  }
}
