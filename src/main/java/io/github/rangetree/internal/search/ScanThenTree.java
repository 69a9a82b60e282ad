package io.github.rangetree.internal.search;

import java.io.IOException;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.IOSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Hits for a search that may stop early. It checks a number of documents against doc values, and
 * lists the box from the tree only if it is asked for more.
 */
final class ScanThenTree extends LineIterator {
  private final TreeBox box;
  private final IOSupplier<Hits> hits;
  private final DocRun run;
  private int budget;
  private @Nullable RangeCheck check;
  private @Nullable DocIdSetIterator listed;
  private int doc = -1;

  ScanThenTree(TreeBox box, int budget, IOSupplier<Hits> hits) {
    this.box = box;
    this.run = DocRun.of(box);
    this.budget = budget;
    this.hits = hits;
  }

  @Override
  public int docID() {
    return doc;
  }

  @Override
  public int nextDoc() throws IOException {
    doc = listed != null ? listed.nextDoc() : scan(doc + 1);
    return doc;
  }

  @Override
  public int advance(int target) throws IOException {
    doc = listed != null ? listed.advance(target) : scan(target);
    return doc;
  }

  private int scan(int target) throws IOException {
    for (target = Math.max(target, run.from()); target < run.to() && budget > 0; target++) {
      budget--;
      check = check != null ? check : box.check();
      if (check.matches(target)) {
        return target;
      }
    }
    if (target >= run.to()) {
      return NO_MORE_DOCS;
    }
    listed = hits.get().iterator();
    return listed.advance(target);
  }

  @Override
  void drainInto(int upTo, FixedBitSet bits, int offset) throws IOException {
    while (doc < upTo && listed == null) {
      bits.set(doc - offset);
      nextDoc();
    }
    if (doc < upTo && listed != null) {
      drain(listed, upTo, bits, offset);
      doc = listed.docID();
    }
  }

  @Override
  public long cost() {
    return box.expectedHits();
  }
}
