package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.segment.Keywords;
import io.github.rangetree.internal.segment.SegmentAccess;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;
import org.jspecify.annotations.Nullable;

/** The most frequent values of a field among the hits, over segments whose terms may differ. */
public final class TopTerms {
  /** The most terms of a keyword, each counted once for every segment in which a hit has it. */
  private static final int TERM_LIMIT = 1 << 24;

  /**
   * A value and its hits.
   *
   * @param term the term of a keyword, or null
   * @param key the key of a number; for a keyword, the term's place among those of the hits
   * @param count the hits that have it
   */
  public record Entry(@Nullable BytesRef term, long key, int count) {}

  private static final Comparator<Entry> BEST_FIRST =
      Comparator.comparingInt(Entry::count).reversed().thenComparingLong(Entry::key);

  /** The terms of one segment's hits, in order. */
  private static final class Run {
    final LeafReader reader;
    final int[] ordinals;
    final int[] counts;
    @Nullable Keywords terms;
    BytesRef term = new BytesRef();
    int position = -1;

    Run(LeafReader reader, KeyCounts found) {
      long[] keys = found.keys();
      this.reader = reader;
      this.ordinals = new int[keys.length];
      this.counts = new int[keys.length];
      for (int i = 0; i < keys.length; i++) {
        ordinals[i] = Math.toIntExact(keys[i]);
        counts[i] = found.get(keys[i]);
      }
    }

    boolean next(Dimension field) throws IOException {
      if (++position == ordinals.length) {
        return false;
      }
      terms = terms != null ? terms : SegmentAccess.of(reader).keywords(field);
      term = terms.term(ordinals[position]);
      return true;
    }
  }

  private final Dimension field;
  private final int size;
  private final List<Run> runs = new ArrayList<>();
  private final KeyCounts numbers = new KeyCounts();
  private final PriorityQueue<Entry> best = new PriorityQueue<>(BEST_FIRST.reversed());
  private long terms;
  private int missing;
  private int distinct;

  private TopTerms(Dimension field, int size) {
    this.field = field;
    this.size = size;
  }

  /** Counts every value, and keeps the {@code size} most frequent. */
  public static TopTerms of(Scope scope, Dimension field, int size) throws IOException {
    TopTerms top = new TopTerms(field, size);
    scope.forEach(
        leaf -> {
          SegmentTerms counted = SegmentTerms.of(scope, leaf, field);
          if (counted != null) {
            top.add(leaf.reader(), counted);
          }
        });
    for (long key : top.numbers.keys()) {
      top.offer(null, key, top.numbers.get(key));
    }
    top.mergeRuns(scope);
    return top;
  }

  private synchronized void add(LeafReader reader, SegmentTerms segment) {
    missing += segment.missing;
    if (!Keys.isKeyword(field)) {
      for (long key : segment.counts.keys()) {
        numbers.add(key, segment.counts.get(key));
      }
      return;
    }
    Run run = new Run(reader, segment.counts);
    terms += run.ordinals.length;
    if (terms > TERM_LIMIT) {
      throw new IllegalArgumentException(
          "more than "
              + TERM_LIMIT
              + " terms of field \""
              + field.field()
              + "\" in all segments; narrow the query");
    }
    runs.add(run);
  }

  private void mergeRuns(Scope scope) throws IOException {
    PriorityQueue<Run> heads =
        new PriorityQueue<>((first, second) -> first.term.compareTo(second.term));
    for (Run run : runs) {
      if (run.next(field)) {
        heads.add(run);
      }
    }
    BytesRefBuilder term = new BytesRefBuilder();
    while (!heads.isEmpty()) {
      term.copyBytes(heads.element().term);
      int count = 0;
      while (!heads.isEmpty() && heads.element().term.bytesEquals(term.get())) {
        Run run = heads.remove();
        count += run.counts[run.position];
        if (run.next(field)) {
          heads.add(run);
        }
      }
      offer(term.get(), distinct, count);
      if (distinct % 4096 == 0) {
        scope.checkTime();
      }
    }
  }

  /** Values come in ascending order, so a later one must have more hits to win. */
  private void offer(@Nullable BytesRef term, long key, int count) {
    distinct++;
    if (best.size() < size || (size > 0 && count > best.element().count)) {
      best.add(new Entry(term == null ? null : BytesRef.deepCopyOf(term), key, count));
      if (best.size() > size) {
        best.remove();
      }
    }
  }

  /** The most frequent values, ties by value. */
  public List<Entry> entries() {
    List<Entry> entries = new ArrayList<>(best);
    entries.sort(BEST_FIRST);
    return entries;
  }

  /** The hits without a value. */
  public int missing() {
    return missing;
  }

  /** The different values. */
  public int distinct() {
    return distinct;
  }

  /** A bucket for each of some entries, in a segment's keys. */
  public Axis axis(List<Entry> entries, LeafReader segment) throws IOException {
    Keywords order = Keys.isKeyword(field) ? SegmentAccess.of(segment).keywords(field) : null;
    long[] min = new long[entries.size()];
    long[] max = new long[min.length];
    for (int i = 0; i < min.length; i++) {
      BytesRef term = entries.get(i).term;
      max[i] = order == null || term == null ? entries.get(i).key : order.lookUp(term);
      min[i] = order == null ? max[i] : Math.max(0, max[i]);
    }
    return new Axis(field, min, max);
  }
}
