package io.github.rangetree.internal.host.breakdown;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.aggregate.Axis;
import io.github.rangetree.internal.value.FieldValues;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.LongToIntFunction;
import java.util.function.LongUnaryOperator;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.TwoPhaseIterator;
import org.apache.lucene.util.ArrayUtil;
import org.jspecify.annotations.Nullable;

/** Finds the buckets of a segment's documents for one branch. The documents never descend. */
abstract class Sorter {
  /** The slots of the last document. */
  int[] found = new int[1];

  /** Puts a document's slots in {@link #found}, and returns how many. */
  abstract int find(int doc) throws IOException;

  /**
   * The sorter of a split.
   *
   * @param pieces spare most keys the call of a label's function
   * @param docs about how many documents will be asked for
   */
  static Sorter of(
      Split split,
      Slots slots,
      @Nullable Pieces pieces,
      Domain domain,
      LeafReaderContext leaf,
      long docs)
      throws IOException {
    if (split instanceof Split.Steps steps) {
      LongToIntFunction slot = key -> slots.slot(steps.label().applyAsLong(key));
      return new ByKey(leaf, steps.field(), pieces == null ? slot : byPiece(pieces, slot));
    }
    if (split instanceof Split.Terms terms) {
      return new ByKey(leaf, terms.field(), slotOfTerm(terms, slots, pieces, leaf));
    }
    if (split instanceof Split.Ranges ranges) {
      return new ByRange(leaf, pieces == null ? Pieces.of(ranges) : pieces, slots);
    }
    return new ByFilter(leaf, (Split.Filters) split, slots, domain, docs);
  }

  static LongToIntFunction slotOfTerm(
      Split.Terms terms, Slots slots, @Nullable Pieces pieces, LeafReaderContext leaf)
      throws IOException {
    LongUnaryOperator label = terms.labels().of(leaf);
    LongToIntFunction slot = key -> slots.slot(label.applyAsLong(key));
    if (!Keys.isKeyword(terms.field())) {
      return pieces == null ? slot : byPiece(pieces, slot);
    }
    long ordinals = DocValues.getSortedSet(leaf.reader(), terms.field().field()).getValueCount();
    int[] known = unknown((int) Math.min(ordinals, Pieces.MAX_TERMS));
    return key -> key < known.length ? remember(known, (int) key, slot, key) : slot.applyAsInt(key);
  }

  private static LongToIntFunction byPiece(Pieces pieces, LongToIntFunction slot) {
    Axis axis = pieces.axis;
    Axis.Table table = axis.new Table();
    // The keys before, between and after the buckets may have many labels.
    boolean[] alike = new boolean[axis.pieces()];
    for (int bucket = 0; bucket < axis.size(); bucket++) {
      alike[axis.from(bucket)] = true;
    }
    int[] known = unknown(axis.pieces());
    return key -> {
      int piece = table.piece(key);
      return alike[piece] ? remember(known, piece, slot, key) : slot.applyAsInt(key);
    };
  }

  private static int[] unknown(int size) {
    int[] slots = new int[size];
    Arrays.fill(slots, -1);
    return slots;
  }

  private static int remember(int[] known, int at, LongToIntFunction slot, long key) {
    if (known[at] < 0) {
      known[at] = slot.applyAsInt(key);
    }
    return known[at];
  }

  private static final class ByKey extends Sorter {
    private final Dimension.Encoding encoding;
    private final SortedNumericDocValues values;
    private final @Nullable NumericDocValues single;
    private final LongToIntFunction slot;

    ByKey(LeafReaderContext leaf, Dimension field, LongToIntFunction slot) throws IOException {
      this.encoding = field.encoding();
      this.values = FieldValues.of(leaf.reader(), field);
      this.single = DocValues.unwrapSingleton(values);
      this.slot = slot;
    }

    @Override
    int find(int doc) throws IOException {
      if (single != null) {
        if (!single.advanceExact(doc)) {
          return 0;
        }
        found[0] = slot.applyAsInt(Keys.ofDocValue(encoding, single.longValue()));
        return 1;
      }
      int left = values.advanceExact(doc) ? values.docValueCount() : 0;
      found = ArrayUtil.grow(found, left);
      int count = 0;
      for (; left > 0; left--) {
        // The values are in order, so those of one bucket are neighbours.
        found[count] = slot.applyAsInt(Keys.ofDocValue(encoding, values.nextValue()));
        count += count == 0 || found[count] != found[count - 1] ? 1 : 0;
      }
      return count;
    }
  }

  private static final class ByRange extends Sorter {
    private final Axis.Finder finder;
    private final int[] slots;

    ByRange(LeafReaderContext leaf, Pieces pieces, Slots all) throws IOException {
      finder = pieces.axis.new Finder(leaf.reader());
      found = new int[pieces.axis.size()];
      slots = new int[found.length];
      Arrays.setAll(slots, all::slot);
    }

    @Override
    int find(int doc) throws IOException {
      int count = finder.find(doc);
      for (int i = 0; i < count; i++) {
        found[i] = slots[finder.found[i]];
      }
      return count;
    }
  }

  private static final class ByFilter extends Sorter {
    private final DocIdSetIterator[] candidates;
    private final @Nullable TwoPhaseIterator[] checks;
    private final int[] slots;
    private int last = -1;
    private int count;

    ByFilter(LeafReaderContext leaf, Split.Filters split, Slots all, Domain domain, long docs)
        throws IOException {
      found = new int[split.filters().size()];
      candidates = new DocIdSetIterator[found.length];
      checks = new TwoPhaseIterator[found.length];
      slots = new int[found.length];
      Arrays.setAll(slots, all::slot);
      for (int i = 0; i < found.length; i++) {
        ScorerSupplier supplier = domain.weight(split.filters().get(i)).scorerSupplier(leaf);
        Scorer scorer = supplier == null ? null : supplier.get(docs);
        TwoPhaseIterator check = scorer == null ? null : scorer.twoPhaseIterator();
        checks[i] = check;
        candidates[i] =
            scorer == null
                ? DocIdSetIterator.empty()
                : check == null ? scorer.iterator() : check.approximation();
      }
    }

    @Override
    int find(int doc) throws IOException {
      // A check may be made only once for a document.
      if (doc != last) {
        last = doc;
        count = 0;
        for (int i = 0; i < found.length; i++) {
          int at = candidates[i].docID() < doc ? candidates[i].advance(doc) : candidates[i].docID();
          TwoPhaseIterator check = checks[i];
          if (at == doc && (check == null || check.matches())) {
            found[count++] = slots[i];
          }
        }
      }
      return count;
    }
  }
}
