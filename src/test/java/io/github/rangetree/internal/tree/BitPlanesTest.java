package io.github.rangetree.internal.tree;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.rangetree.Seeds;
import java.io.IOException;
import java.util.Random;
import org.apache.lucene.store.ByteArrayDataOutput;
import org.junit.jupiter.api.Test;

class BitPlanesTest {
  private final Random random = Seeds.random(1);

  @Test
  void planesHoldAndCompareTheirNumbers() {
    for (int round = 0; round < 2000; round++) {
      int planes = 1 + random.nextInt(16);
      int[] numbers = random.ints(64, 0, 1 << planes).toArray();
      long[] words = new long[planes];
      BitPlanes.transpose(numbers, planes, words, 0);
      int bound = Math.max(1, numbers[0] - random.nextInt(2));
      long[] atLeast = {-1L};
      long[] below = {-1L};
      BitPlanes.keepAtLeast(words, planes, bound, 0, atLeast, 1);
      BitPlanes.keepAtLeast(words, planes, bound, -1L, below, 1);
      for (int i = 0; i < 64; i++) {
        for (int plane = 0; plane < planes; plane++) {
          assertEquals(numbers[i] >>> plane & 1, words[plane] >>> i & 1);
        }
        assertEquals(numbers[i] >= bound, (atLeast[0] >>> i & 1) == 1);
        assertEquals(numbers[i] < bound, (below[0] >>> i & 1) == 1);
      }
    }
  }

  @Test
  void splittingSortsEachPositionUnderItsValue() {
    long[] in = random.longs(4).toArray();
    long[] out = new long[8];
    BitPlanes.splitByThreeBits(in[3], in[0], in[1], in[2], out);
    for (int i = 0; i < 64; i++) {
      long value = (in[0] >>> i & 1) + 2 * (in[1] >>> i & 1) + 4 * (in[2] >>> i & 1);
      for (int v = 0; v < 8; v++) {
        assertEquals(v == value ? in[3] >>> i & 1 : 0, out[v] >>> i & 1);
      }
    }
  }

  @Test
  void positionMasksWrapAtBlocks() {
    for (int position = 0; position < 200; position++) {
      for (int i = 0; i < 64; i++) {
        assertEquals(i >= position % 64, (BitPlanes.fromPosition(position) >>> i & 1) == 1);
        assertEquals(i <= position % 64, (BitPlanes.beforePosition(position + 1) >>> i & 1) == 1);
      }
    }
  }

  @Test
  void packedNumbersComeBackAtEveryWidth() throws IOException {
    for (int bits = 0; bits <= 64; bits++) {
      long max = bits == 0 ? 0 : -1L >>> (64 - bits);
      long[] numbers = random.longs(64).map(n -> n & max).toArray();
      byte[] bytes = new byte[65 * 8];
      Packing.write(numbers, Packing.width(max), new ByteArrayDataOutput(bytes));
      for (int i = 0; i < 64; i++) {
        assertEquals(numbers[i], Packing.get(bytes, 0, Packing.width(max), i));
      }
    }
  }
}
