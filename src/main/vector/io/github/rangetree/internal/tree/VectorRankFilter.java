package io.github.rangetree.internal.tree;

import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorSpecies;
import org.apache.lucene.util.Constants;

/** The same test on a whole bundle at once, with the Vector API. */
final class VectorRankFilter extends RankFilter {
  private static final VectorSpecies<Long> BUNDLES = LongVector.SPECIES_256;

  VectorRankFilter() {
    // Without the hardware or the optimising compiler, vectors are emulated, and very slow.
    if (LongVector.SPECIES_PREFERRED.length() < BUNDLE
        || !Constants.IS_HOTSPOT_VM
        || Constants.IS_CLIENT_VM
        || Constants.IS_JVMCI_VM) {
      throw new UnsupportedOperationException("no 256-bit vectors");
    }
  }

  @Override
  public boolean keepBetween(long[] words, int planes, int min, int max, long[] masks, int blocks) {
    long any = 0;
    for (int block = 0; block < blocks; block += BUNDLE) {
      keepInBundle(words, planes, min, max, masks, block);
      any |= masks[block] | masks[block + 1] | masks[block + 2] | masks[block + 3];
    }
    return any != 0;
  }

  private static void keepInBundle(
      long[] words, int planes, int min, int max, long[] masks, int block) {
    LongVector atLeast = LongVector.broadcast(BUNDLES, -1L);
    LongVector above = LongVector.zero(BUNDLES);
    for (int plane = 0; plane < planes; plane++) {
      LongVector bits = LongVector.fromArray(BUNDLES, words, block * planes + plane * BUNDLE);
      LongVector low = LongVector.broadcast(BUNDLES, zeroAt(min, plane));
      LongVector high = LongVector.broadcast(BUNDLES, zeroAt(max, plane));
      atLeast = bits.and(low).or(atLeast.and(bits.or(low)));
      above = bits.and(high).or(above.and(bits.or(high)));
    }
    LongVector.fromArray(BUNDLES, masks, block)
        .and(atLeast)
        .and(above.not())
        .intoArray(masks, block);
  }
}
