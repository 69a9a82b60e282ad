package io.github.rangetree.internal.tree;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.rangetree.Seeds;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Counts the reads of a query, to hold the tree to the textbook's bounds. */
class WorkTest {
  private static final Layout LAYOUT = new Layout(6, 2, 6);

  private final Random random = Seeds.random(2);

  private MemoryTree uniform(int size, int dims) throws IOException {
    Long[][] points = new Long[size][];
    Arrays.setAll(points, doc -> random.longs(dims, 0, 1_000_000).boxed().toArray(Long[]::new));
    return new MemoryTree(points, LAYOUT, 1 << 26);
  }

  private RankRegion wideBox(MemoryTree built, int dims) throws IOException {
    long[] min = random.longs(dims, 1000, 300_000).toArray();
    long[] max = random.longs(dims, 700_000, 999_000).toArray();
    return built.tree.locate(MemoryTree.box((1 << dims) - 1, min, max));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 4})
  void keysAreSearchedOnlyAtTheRoot(int dims) throws IOException {
    MemoryTree built = uniform(20_000, dims);
    long keysEnd = built.header.rootOffset();
    wideBox(built, dims);
    built.seeks.clear();
    RankRegion box = wideBox(built, dims);
    assertEquals(2 * 2 * dims, built.seeks.size(), "a page and a block for each bound");
    assertTrue(built.seeks.stream().allMatch(position -> position < keysEnd));
    built.seeks.clear();
    assertTrue(built.report(box).size() > 500);
    assertTrue(built.seeks.size() > 10);
    assertTrue(built.seeks.stream().allMatch(position -> position >= keysEnd));
  }

  @Test
  void countingTwoFieldsReadsAFixedAmountPerLevel() throws IOException {
    // In place of a third level, the leaves would grow.
    for (int levels : new int[] {1, 2, 4, 5, 6}) {
      int size = 64 << (2 * levels);
      MemoryTree built = uniform(size, 2);
      assertEquals(levels + 1, built.tree.height());
      for (int query = 0; query < 50; query++) {
        RankRegion box = wideBox(built, 2);
        built.seeks.clear();
        built.bytesRead = 0;
        assertTrue(built.tree.count(box) > size / 10);
        // Two paths, with two bridge reads in each node and one read in each leaf.
        assertTrue(built.seeks.size() <= 4 * levels, built.seeks.size() + " reads");
        assertTrue(built.bytesRead <= 4 * levels * 32 + 2 * 192, built.bytesRead + " bytes");
        assertTrue(built.seeks.size() >= 2);
      }
    }
  }
}
