package io.github.rangetree.internal.host.breakdown;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.tree.Total;
import io.github.rangetree.internal.value.FieldValues;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Scorable;
import org.jspecify.annotations.Nullable;

/** Adds documents of one segment to a cell and its buckets, from their doc values. */
final class Visitor {
  /** Takes documents that need no score. */
  interface Docs extends LeafCollector {
    @Override
    default void setScorer(Scorable scorer) {}
  }

  /** Reads one measure. */
  static final class Measure {
    private final Dimension.Encoding encoding;
    private final SortedNumericDocValues values;

    Measure(LeafReaderContext leaf, Dimension field) throws IOException {
      this.encoding = field.encoding();
      this.values = FieldValues.of(leaf.reader(), field);
    }

    void add(int doc, Total total) throws IOException {
      for (int left = values.advanceExact(doc) ? values.docValueCount() : 0; left > 0; left--) {
        total.add(Keys.widen(encoding, Keys.ofDocValue(encoding, values.nextValue())));
      }
    }
  }

  private final Measure[] measures;
  private final Slots[] slots;
  private final Sorter[] sorters;
  private final Visitor[] below;

  /**
   * For one level of an outline, and so for all below it.
   *
   * @param cuts null if no tree serves the segment
   * @param docs about how many documents will come
   */
  Visitor(
      Outline outline,
      List<Slots> branches,
      @Nullable List<Cut> cuts,
      Domain domain,
      LeafReaderContext leaf,
      long docs)
      throws IOException {
    measures = new Measure[outline.measures().size()];
    for (int i = 0; i < measures.length; i++) {
      measures[i] = new Measure(leaf, outline.measures().get(i));
    }
    slots = branches.toArray(Slots[]::new);
    sorters = new Sorter[slots.length];
    below = new Visitor[slots.length];
    for (int i = 0; i < slots.length; i++) {
      Outline.Branch branch = outline.branches().get(i);
      Cut cut = cuts == null ? null : cuts.get(i);
      sorters[i] =
          Sorter.of(
              branch.split(), slots[i], cut == null ? null : cut.pieces(), domain, leaf, docs);
      below[i] =
          new Visitor(
              branch.below(), slots[i].below, cut == null ? null : cut.below(), domain, leaf, docs);
    }
  }

  Docs into(Cell cell) {
    return doc -> add(doc, cell);
  }

  private void add(int doc, Cell cell) throws IOException {
    for (int i = 0; i < measures.length; i++) {
      measures[i].add(doc, cell.totals[i]);
    }
    for (int i = 0; i < sorters.length; i++) {
      for (int left = sorters[i].find(doc); left > 0; left--) {
        Cell bucket = slots[i].bucket(cell, sorters[i].found[left - 1]);
        bucket.count++;
        below[i].add(doc, bucket);
      }
    }
  }
}
