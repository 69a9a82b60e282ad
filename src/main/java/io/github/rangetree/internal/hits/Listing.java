package io.github.rangetree.internal.hits;

import io.github.rangetree.internal.plan.TreePlan;
import io.github.rangetree.internal.segment.LiveCounter;
import io.github.rangetree.internal.segment.TreeBox;
import io.github.rangetree.internal.tree.RankBox;
import io.github.rangetree.internal.tree.Selection;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** Lists and counts the hits of a box that trees cover. */
public final class Listing {
  private Listing() {}

  /** Puts the hits in doc order, deleted ones included; if asked, as a bit set however few. */
  static Hits list(TreePlan plan, boolean asBits) throws IOException {
    TreeBox box = plan.box();
    TreeBox.Located single = box.single();
    int maxDoc = box.reader().maxDoc();
    if (single != null && box.hasEveryDocument() && plan.outlook().hits() > maxDoc / 4) {
      int hits = single.tree().count(single.ranks());
      if (hits > maxDoc / 2) {
        DenseHits.Builder misses = new DenseHits.Builder(maxDoc, maxDoc - hits);
        for (RankBox outside : single.ranks().complement(maxDoc)) {
          single.tree().select(outside).forEach(misses);
        }
        return misses.buildComplement(hits);
      }
    }
    List<Selection> selected = single == null ? List.of() : List.of(single.tree().select(single.ranks()));
    return new Matched(box, selected, select(box.multi()), false).list(asBits);
  }

  private static @Nullable Selection select(TreeBox.@Nullable Located box) throws IOException {
    return box == null ? null : box.tree().select(box.ranks());
  }

  /** The number of live hits. */
  public static int count(TreeBox box) throws IOException {
    TreeBox.Located single = box.single();
    int count = single == null ? 0 : new LiveCounter(single, box.reader()).count();
    if (box.multi() != null || box.trees().overflow() > 0) {
      count += new Matched(box, List.of(), select(box.multi()), false).list().count(box.reader().getLiveDocs());
    }
    return count;
  }

  /** Feeds a collector some selected points and all hits with several, and returns how many were live. */
  public static int collect(TreeBox box, List<Selection> selected, LeafCollector collector) throws IOException {
    Bits live = box.reader().getLiveDocs();
    Hits hits = new Matched(box, selected, select(box.multi()), true).list();
    hits.collect(Delivery.to(collector, live, 0, null), 0, DocIdSetIterator.NO_MORE_DOCS);
    return hits.count(live);
  }
}
