package io.github.rangetree.internal.tree;

import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;
import org.apache.lucene.util.Constants;

/** The same loops with the Vector API: a whole bundle, or eight ids, at once. */
final class VectorKernels extends Kernels {
  private static final VectorSpecies<Long> BUNDLES = LongVector.SPECIES_256;

  /** With up to seven bits before it, a number of this width still lies in four bytes. */
  private static final int MAX_WIDTH = 25;

  /**
   * For each width, the four bytes that hold each of eight numbers, and the bits before it there.
   */
  private final List<VectorShuffle<Byte>> picks = new ArrayList<>();

  private final int[] shifts = new int[8 * (MAX_WIDTH + 1)];

  VectorKernels() {
    // Without the hardware or the optimising compiler, vectors are emulated, and very slow.
    if (LongVector.SPECIES_PREFERRED.length() < BUNDLE
        || ByteOrder.nativeOrder() != ByteOrder.LITTLE_ENDIAN
        || !Constants.IS_HOTSPOT_VM
        || Constants.IS_CLIENT_VM
        || Constants.IS_JVMCI_VM) {
      throw new UnsupportedOperationException("no 256-bit vectors");
    }
    for (int width = 0; width <= MAX_WIDTH; width++) {
      int bits = width;
      picks.add(VectorShuffle.fromOp(ByteVector.SPECIES_256, at -> at / 4 * bits / 8 + at % 4));
    }
    Arrays.setAll(shifts, at -> at % 8 * (at / 8) % 8);
  }

  @Override
  public boolean keepBetween(long[] words, int planes, int min, int max, long[] masks, int blocks) {
    // Two bundles share each plane's broadcast. An odd last one is tested twice.
    for (int block = 0; block < blocks; block += 2 * BUNDLE) {
      keepInBundles(
          words, planes, min, max, masks, block, Math.min(block + BUNDLE, blocks - BUNDLE));
    }
    long any = 0;
    for (int block = 0; block < blocks; block++) {
      any |= masks[block];
    }
    return any != 0;
  }

  private static void keepInBundles(
      long[] words, int planes, int min, int max, long[] masks, int block, int next) {
    LongVector atLeast = LongVector.broadcast(BUNDLES, -1L);
    LongVector nextAtLeast = atLeast;
    LongVector above = LongVector.zero(BUNDLES);
    LongVector nextAbove = above;
    for (int plane = 0; plane < planes; plane++) {
      LongVector bits = LongVector.fromArray(BUNDLES, words, block * planes + plane * BUNDLE);
      LongVector nextBits = LongVector.fromArray(BUNDLES, words, next * planes + plane * BUNDLE);
      LongVector low = LongVector.broadcast(BUNDLES, zeroAt(min, plane));
      LongVector high = LongVector.broadcast(BUNDLES, zeroAt(max, plane));
      atLeast = bits.and(low).or(atLeast.and(bits.or(low)));
      above = bits.and(high).or(above.and(bits.or(high)));
      nextAtLeast = nextBits.and(low).or(nextAtLeast.and(nextBits.or(low)));
      nextAbove = nextBits.and(high).or(nextAbove.and(nextBits.or(high)));
    }
    LongVector.fromArray(BUNDLES, masks, block)
        .and(atLeast)
        .and(above.not())
        .intoArray(masks, block);
    LongVector.fromArray(BUNDLES, masks, next)
        .and(nextAtLeast)
        .and(nextAbove.not())
        .intoArray(masks, next);
  }

  @Override
  public void takeBelow(
      long[] words, int planes, int bound, long[] masks, long[] below, int blocks) {
    for (int block = 0; block < blocks; block += 2 * BUNDLE) {
      takeInBundles(
          words, planes, bound, masks, below, block, Math.min(block + BUNDLE, blocks - BUNDLE));
    }
  }

  private static void takeInBundles(
      long[] words, int planes, int bound, long[] masks, long[] below, int block, int next) {
    LongVector atLeast = LongVector.broadcast(BUNDLES, -1L);
    LongVector nextAtLeast = atLeast;
    for (int plane = 0; plane < planes; plane++) {
      LongVector bits = LongVector.fromArray(BUNDLES, words, block * planes + plane * BUNDLE);
      LongVector nextBits = LongVector.fromArray(BUNDLES, words, next * planes + plane * BUNDLE);
      LongVector zero = LongVector.broadcast(BUNDLES, zeroAt(bound, plane));
      atLeast = bits.and(zero).or(atLeast.and(bits.or(zero)));
      nextAtLeast = nextBits.and(zero).or(nextAtLeast.and(nextBits.or(zero)));
    }
    // Both are read before either is written, as they may be the same bundle.
    LongVector mask = LongVector.fromArray(BUNDLES, masks, block);
    LongVector nextMask = LongVector.fromArray(BUNDLES, masks, next);
    mask.and(atLeast.not()).intoArray(below, block);
    nextMask.and(nextAtLeast.not()).intoArray(below, next);
    mask.and(atLeast).intoArray(masks, block);
    nextMask.and(nextAtLeast).intoArray(masks, next);
  }

  @Override
  void unpack(byte[] bytes, int width, int base, int[] out, int at) {
    if (width > MAX_WIDTH) {
      super.unpack(bytes, width, base, out, at);
      return;
    }
    VectorShuffle<Byte> pick = picks.get(width);
    IntVector shift = IntVector.fromArray(IntVector.SPECIES_256, shifts, 8 * width);
    for (int eight = 0; eight < 8; eight++) {
      ByteVector.fromArray(ByteVector.SPECIES_256, bytes, eight * width)
          .rearrange(pick)
          .reinterpretAsInts()
          .lanewise(VectorOperators.LSHR, shift)
          .and((1 << width) - 1)
          .add(base)
          .intoArray(out, at + 8 * eight);
    }
  }
}
