package io.github.rangetree.internal.host.breakdown;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.aggregate.Axis;
import io.github.rangetree.internal.hits.Listing;
import io.github.rangetree.internal.segment.TreeRegion;
import io.github.rangetree.internal.tree.Deletions;
import io.github.rangetree.internal.tree.RangeTree;
import io.github.rangetree.internal.tree.RankRegion;
import io.github.rangetree.internal.tree.Selection;
import io.github.rangetree.internal.tree.Total;
import io.github.rangetree.internal.value.FieldValues;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.LongToIntFunction;
import java.util.stream.IntStream;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.jspecify.annotations.Nullable;

/** Adds the points of one segment's tree to a cell and its buckets, without listing them. */
final class Describer {
  private static final int[] NO_EDGES = new int[0];

  private final Domain domain;
  private final LeafReaderContext leaf;
  private final TreeRegion region;
  private final RangeTree tree;
  private final @Nullable Deletions deletions;

  /** A cut's edges as ranks, and its buckets' slots or else -1. */
  @SuppressWarnings("ArrayRecordComponent") // private, and never compared
  private record Ranked(int[] edges, int[] slots) {}

  private final IdentityHashMap<Cut, Ranked> ranked = new IdentityHashMap<>();
  private final IdentityHashMap<Cut, LongToIntFunction> slotOfTerm = new IdentityHashMap<>();

  Describer(Domain domain, LeafReaderContext leaf, TreeRegion region) {
    this.domain = domain;
    this.leaf = leaf;
    this.region = region;
    this.tree = Objects.requireNonNull(region.single()).tree();
    this.deletions = region.deletions(tree);
  }

  /** Adds some points to a cell's measures and buckets, but not to its count. */
  void add(RankRegion ranks, Cell cell, Outline outline, List<Cut> cuts, List<Slots> slots)
      throws IOException {
    for (int i = 0; i < cell.totals.length; i++) {
      sum(ranks, null, NO_EDGES, outline.measures().get(i), new Total[] {cell.totals[i]});
    }
    divide(ranks, cell, cuts, slots);
  }

  private void divide(RankRegion ranks, Cell cell, List<Cut> cuts, List<Slots> slots)
      throws IOException {
    for (int i = 0; i < cuts.size(); i++) {
      domain.checkTime();
      Cut cut = cuts.get(i);
      if (cut.pieces() != null) {
        byPieces(ranks, cell, cut, cut.pieces(), slots.get(i));
      } else if (cut.filters() != null) {
        byFilters(ranks, cell, cut, cut.filters(), slots.get(i));
      } else {
        byColumn(ranks, cell, cut, slots.get(i));
      }
    }
  }

  private void byPieces(RankRegion ranks, Cell cell, Cut cut, Pieces pieces, Slots slots)
      throws IOException {
    Axis axis = pieces.axis;
    int dim = region.trees().indexOf(pieces.field);
    Ranked known = ranked.get(cut);
    if (known == null) {
      known = new Ranked(tree.ranksOf(dim, axis.edges()), new int[axis.size()]);
      Arrays.fill(known.slots, -1);
      ranked.put(cut, known);
    }
    int[] edges = known.edges;
    int[] counts = tree.count(ranks, dim, edges, deletions);
    Total[][] sums = new Total[slots.outline.measures().size()][axis.pieces()];
    for (int i = 0; i < sums.length; i++) {
      Dimension measure = slots.outline.measures().get(i);
      Arrays.setAll(sums[i], piece -> Cell.emptyTotal(measure));
      sum(ranks, pieces, edges, measure, sums[i]);
    }
    for (int bucket = 0; bucket < axis.size(); bucket++) {
      int from = axis.from(bucket);
      int to = axis.to(bucket);
      Cell own = null;
      for (int piece = from; piece < to; piece++) {
        if (counts[piece] > 0) {
          if (known.slots[bucket] < 0) {
            known.slots[bucket] = slots.slot(pieces.label(bucket));
          }
          own = slots.bucket(cell, known.slots[bucket]);
          own.count += counts[piece];
          for (int i = 0; i < sums.length; i++) {
            own.totals[i].add(sums[i][piece]);
          }
        }
      }
      if (own != null && !cut.below().isEmpty()) {
        int end = to > edges.length ? tree.size() : edges[to - 1];
        divide(ranks.cut(dim, edges[from - 1], end), own, cut.below(), slots.below);
      }
    }
  }

  /** Adds a measure to the total of each piece; without pieces, to the only total. */
  private void sum(
      RankRegion ranks, @Nullable Pieces pieces, int[] edges, Dimension measure, Total[] totals)
      throws IOException {
    int dim = pieces == null ? 0 : region.trees().indexOf(pieces.field);
    Selection rest = tree.sum(ranks, dim, edges, column(measure), totals, deletions);
    if (rest.points() == 0) {
      return;
    }
    Visitor.Measure values = new Visitor.Measure(leaf, measure);
    Visitor.Docs adder = doc -> values.add(doc, totals[0]);
    if (pieces != null) {
      SortedNumericDocValues keys = FieldValues.of(leaf.reader(), pieces.field);
      Axis.Table table = pieces.axis.new Table();
      adder =
          doc -> {
            if (keys.advanceExact(doc)) {
              long key = Keys.ofDocValue(pieces.field.encoding(), keys.nextValue());
              values.add(doc, totals[table.piece(key)]);
            }
          };
    }
    domain.visit(leaf, Listing.only(region, rest), adder);
  }

  private int column(Dimension measure) {
    return region.trees().group().measures().indexOf(measure);
  }

  private void byFilters(
      RankRegion ranks, Cell cell, Cut cut, List<RankRegion> filters, Slots slots)
      throws IOException {
    for (int i = 0; i < filters.size(); i++) {
      domain.checkTime();
      RankRegion part = ranks.and(filters.get(i));
      int count = region.count(new TreeRegion.Located(tree, part));
      if (count > 0) {
        Cell own = slots.bucket(cell, slots.slot(i));
        own.count += count;
        add(part, own, slots.outline, cut.below(), slots.below);
      }
    }
  }

  /** Where every document is a hit, the dictionary knows the counts. */
  private boolean countPostings(RankRegion ranks, Dimension field, int[] counts)
      throws IOException {
    boolean everything =
        deletions == null
            && region.hasEveryDocument()
            && ranks.boxes().size() == 1
            && IntStream.range(0, region.trees().dimensions().size())
                .allMatch(dim -> ranks.boxes().get(0).width(dim) == tree.size());
    Terms terms = everything ? leaf.reader().terms(field.field()) : null;
    if (terms == null
        || !region
            .trees()
            .facts()
            .agrees(Objects.requireNonNull(region.access().segment()), field)) {
      return false;
    }
    TermsEnum each = terms.iterator();
    for (int ordinal = 0; each.next() != null; ordinal++) {
      counts[ordinal] = each.docFreq();
    }
    return true;
  }

  private void countColumn(RankRegion ranks, Dimension field, int[] counts) throws IOException {
    Selection rest = tree.read(ranks, column(field), key -> counts[(int) key]++, deletions);
    if (rest.points() > 0) {
      SortedNumericDocValues values = FieldValues.of(leaf.reader(), field);
      Visitor.Docs counter =
          doc -> {
            int left = values.advanceExact(doc) ? values.docValueCount() : 0;
            for (; left > 0; left--) {
              counts[(int) values.nextValue()]++;
            }
          };
      domain.visit(leaf, Listing.only(region, rest), counter);
    }
  }

  /** Counts the terms of a keyword that is only a measure. */
  private void byColumn(RankRegion ranks, Cell cell, Cut cut, Slots slots) throws IOException {
    Split.Terms terms = (Split.Terms) cut.branch().split();
    int[] counts = new int[cut.width()];
    if (!countPostings(ranks, terms.field(), counts)) {
      countColumn(ranks, terms.field(), counts);
    }
    LongToIntFunction slot = slotOfTerm.get(cut);
    if (slot == null) {
      slot = Sorter.slotOfTerm(terms, slots, null, leaf);
      slotOfTerm.put(cut, slot);
    }
    for (int key = 0; key < counts.length; key++) {
      if (counts[key] > 0) {
        slots.bucket(cell, slot.applyAsInt(key)).count += counts[key];
      }
    }
  }
}
