package io.github.rangetree.internal.tree;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.rangetree.DataShape;
import io.github.rangetree.Seeds;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RangeTreeTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 63, 64, 65, 1023, 1024, 1025, 2048, 2049, 4096, 4097, 20_000})
  void agreesWithAScanAroundBlockBoundaries(int size) throws IOException {
    Random random = Seeds.random(size);
    for (int round = 0; round < 6; round++) {
      int dims = 2 + random.nextInt(3);
      Long[][] points = new Long[size][dims];
      for (int dim = 0; dim < dims; dim++) {
        DataShape shape = DataShape.pick(random);
        int missing = random.nextInt(3) * 10;
        for (int doc = 0; doc < size; doc++) {
          points[doc][dim] = random.nextInt(100) < missing ? null : shape.value(random, doc);
        }
      }
      Layout layout =
          round == 0
              ? Layout.DEFAULT
              : new Layout(
                  round == 1 ? 13 + random.nextInt(4) : 4 + random.nextInt(6),
                  2 + random.nextInt(5),
                  6 + random.nextInt(7));
      MemoryTree built = new MemoryTree(points, layout, round % 2 == 0 ? 1 << 24 : 1 << 13);
      checkRankSpace(points, built.tree, random);
      for (int query = 0; query < 30; query++) {
        checkBox(points, built, random);
      }
    }
  }

  private static void checkRankSpace(Long[][] points, RangeTree tree, Random random)
      throws IOException {
    long[] keys =
        Arrays.stream(points).filter(p -> p[0] != null).mapToLong(p -> p[0]).sorted().toArray();
    for (int i = 0; i < Math.min(keys.length, 200); i++) {
      int rank = i == 0 ? keys.length - 1 : random.nextInt(keys.length);
      assertEquals(keys[rank], tree.keyAt(0, points.length - keys.length + rank));
    }
  }

  private static void checkBox(Long[][] points, MemoryTree built, Random random)
      throws IOException {
    int dims = points[0].length;
    int bounded = 1 + random.nextInt((1 << dims) - 1);
    long[] min = new long[dims];
    long[] max = new long[dims];
    for (int dim = 0; dim < dims; dim++) {
      Long a = points[random.nextInt(points.length)][dim];
      Long b = points[random.nextInt(points.length)][dim];
      long first = a == null ? Long.MIN_VALUE : a + random.nextInt(3) - 1;
      long second = b == null ? Long.MAX_VALUE : b;
      min[dim] = Math.min(first, second);
      max[dim] = Math.max(first, second);
    }
    List<Integer> expected = new ArrayList<>();
    for (int doc = 0; doc < points.length; doc++) {
      boolean inside = true;
      for (int dim = 0; dim < dims; dim++) {
        Long key = points[doc][dim];
        inside &= (bounded >> dim & 1) == 0 || (key != null && key >= min[dim] && key <= max[dim]);
      }
      if (inside) {
        expected.add(doc);
      }
    }
    RankRegion box = built.tree.locate(MemoryTree.box(bounded, min, max));
    assertEquals(expected, built.report(box));
    assertEquals(expected.size(), built.tree.count(box));

    int dim = random.nextInt(dims);
    int[] edges = random.ints(1 + random.nextInt(12), 0, points.length + 1).sorted().toArray();
    int[] pieces = built.tree.count(box, dim, edges, null);
    for (int i = 0; i <= edges.length; i++) {
      RankRegion piece =
          box.cut(dim, i == 0 ? 0 : edges[i - 1], i == edges.length ? points.length : edges[i]);
      assertEquals(built.report(piece).size(), pieces[i]);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 4, 8})
  void agreesWithAScanWhereLevelsTakeTurns(int dims) throws IOException {
    Random random = Seeds.random(dims);
    Long[][] points = new Long[9000][];
    Arrays.setAll(
        points,
        doc ->
            random
                .longs(dims, 0, 5000)
                .mapToObj(key -> key < 200 ? null : key)
                .toArray(Long[]::new));
    for (int fanoutBits : new int[] {1, 3, 6}) {
      MemoryTree built = new MemoryTree(points, new Layout(4, fanoutBits, 6), 1 << 14);
      assertTrue(built.header.layout().inTurns());
      for (int query = 0; query < 40; query++) {
        checkBox(points, built, random);
      }
    }
  }
}
