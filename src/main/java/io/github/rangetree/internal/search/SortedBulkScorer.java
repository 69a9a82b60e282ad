package io.github.rangetree.internal.search;

import java.io.IOException;
import org.apache.lucene.search.BulkScorer;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.IOSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a collector that sorts by field, and may stop early or skip. It starts on doc values, and
 * then delivers the listed hits in bulk for as long as the collector cannot skip most of them.
 */
final class SortedBulkScorer extends BulkScorer {
  private static final int WINDOW = 1 << 16;

  private final TreeBox box;
  private final DocRun run;
  private final int scanEnd;
  private final IOSupplier<Hits> hits;
  private @Nullable RangeCheck check;

  SortedBulkScorer(TreeBox box, int scanBudget, IOSupplier<Hits> hits) {
    this.box = box;
    this.run = DocRun.of(box);
    this.scanEnd = run.from() + Math.min(scanBudget, run.length());
    this.hits = hits;
  }

  @Override
  public int score(LeafCollector collector, @Nullable Bits accept, int min, int max)
      throws IOException {
    Delivery delivery = new Delivery(collector, new LineScorable(0), accept);
    collector.setScorer(delivery.scorable());
    int end = Math.min(max, run.to());
    int[] one = new int[1];
    int doc = Math.max(min, run.from());
    for (; doc < Math.min(end, scanEnd); doc++) {
      check = check != null ? check : box.check();
      if (check.matches(doc)) {
        one[0] = doc;
        delivery.feed(one, 0, 1);
      }
    }
    if (doc < end) {
      deliver(hits.get(), delivery, doc, end);
    }
    return max < run.to() ? max : DocIdSetIterator.NO_MORE_DOCS;
  }

  private void deliver(Hits listed, Delivery delivery, int from, int end) throws IOException {
    DocIdSetIterator competitive = delivery.collector().competitiveIterator();
    DocIdSetIterator walk = listed.iterator();
    int[] one = new int[1];
    for (int doc = from; doc < end; ) {
      int next = competitive == null ? doc : atOrAfter(competitive, doc);
      if (next >= end) {
        return;
      }
      if (competitive == null || competitive.cost() > walk.cost()) {
        doc = listed.collect(delivery, next, (int) Math.min(end, (long) next + WINDOW));
        continue;
      }
      doc = atOrAfter(walk, next);
      if (doc == next) {
        one[0] = doc++;
        delivery.feed(one, 0, 1);
      }
    }
  }

  private static int atOrAfter(DocIdSetIterator docs, int target) throws IOException {
    return docs.docID() < target ? docs.advance(target) : docs.docID();
  }

  @Override
  public long cost() {
    return box.expectedHits();
  }
}
