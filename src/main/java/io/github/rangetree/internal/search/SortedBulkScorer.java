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
  private boolean costKnown = true;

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
    DocIdSetIterator competitive = collector.competitiveIterator();
    int end = Math.min(max, run.to());
    int[] one = new int[1];
    Hits listed = null;
    DocIdSetIterator walk = null;
    for (int doc = Math.max(min, run.from()); doc < end; ) {
      doc = competitive == null ? doc : atOrAfter(competitive, doc);
      if (doc >= end) {
        break;
      }
      one[0] = doc;
      if (doc < scanEnd) {
        check = check != null ? check : box.check();
        delivery.feed(one, 0, check.matches(doc++) ? 1 : 0);
        continue;
      }
      if (listed == null || walk == null) {
        listed = hits.get();
        walk = listed.iterator();
      }
      if (competitive == null || skipsLittle(competitive, walk.cost())) {
        doc = listed.collect(delivery, doc, (int) Math.min(end, (long) doc + WINDOW));
      } else if (atOrAfter(walk, doc) == doc) {
        delivery.feed(one, 0, 1);
        doc++;
      } else {
        doc = walk.docID();
      }
    }
    return max < run.to() ? max : DocIdSetIterator.NO_MORE_DOCS;
  }

  /**
   * OpenSearch's cardinality aggregation tells no cost, and takes only the documents it asked for.
   */
  private boolean skipsLittle(DocIdSetIterator competitive, long hitCount) {
    try {
      return costKnown && competitive.cost() > hitCount;
    } catch (UnsupportedOperationException untold) {
      costKnown = false;
      return false;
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
