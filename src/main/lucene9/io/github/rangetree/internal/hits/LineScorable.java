package io.github.rangetree.internal.hits;

import java.io.IOException;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Scorable;

/** A constant score. Lucene 9 also asks it for the current document. */
final class LineScorable extends Scorable {
  private final float score;
  private int doc = -1;

  LineScorable(float score) {
    this.score = score;
  }

  void moveTo(int doc) {
    this.doc = doc;
  }

  void collectRange(LeafCollector collector, int from, int to) throws IOException {
    for (int next = from; next < to; next++) {
      doc = next;
      collector.collect(next);
    }
  }

  @Override
  public int docID() {
    return doc;
  }

  @Override
  public float score() {
    return score;
  }
}
