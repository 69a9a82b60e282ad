package io.github.rangetree.internal.tree;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.rangetree.Seeds;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.LongStream;
import org.apache.lucene.store.ByteArrayDataOutput;
import org.apache.lucene.store.ByteBuffersDataOutput;
import org.junit.jupiter.api.Test;

class KeyBlockTest {
  private final Random random = Seeds.random(17);

  @Test
  void everyWidthReadsAndSearchesLikeAnArray() throws IOException {
    for (int round = 0; round < 4000; round++) {
      int shift = 1 + round % 63;
      long[] keys =
          LongStream.concat(
                  LongStream.of(0),
                  random
                      .longs(random.nextInt(64))
                      .map(bits -> bits >>> shift >>> random.nextInt(9)))
              .sorted()
              .distinct()
              .toArray();
      byte[] block = new byte[600];
      random.nextBytes(block);
      ByteArrayDataOutput out = new ByteArrayDataOutput(block);
      int form = KeyBlock.write(Arrays.copyOf(keys, 64), keys.length, out);
      assertEquals(8 * KeyBlock.words(form), out.getPosition());
      for (int i = 0; i < keys.length; i++) {
        assertEquals(keys[i], KeyBlock.get(block, form, i));
        assertEquals(i, KeyBlock.lastBelow(block, form, keys.length, keys[i] + 1));
        if (i > 0) {
          assertEquals(i - 1, KeyBlock.lastBelow(block, form, keys.length, keys[i]));
        }
      }
      assertEquals(keys.length - 1, KeyBlock.lastBelow(block, form, keys.length, -1L));
    }
  }

  @Test
  void splittingSavesFourBitsOfEachKey() throws IOException {
    long[] keys = LongStream.range(0, 64).map(i -> 100 * i).toArray();
    assertEquals(13 - 4, KeyBlock.words(KeyBlock.write(keys, 64, new ByteBuffersDataOutput())));
  }
}
