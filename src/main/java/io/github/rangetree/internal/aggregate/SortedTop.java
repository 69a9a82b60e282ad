package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.codec.FieldStats;
import io.github.rangetree.internal.hits.Listing;
import io.github.rangetree.internal.segment.TreeBox;
import io.github.rangetree.internal.tree.Selection;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.FieldDoc;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.TopFieldCollector;
import org.apache.lucene.search.TopFieldCollectorManager;
import org.apache.lucene.search.TopFieldDocs;
import org.apache.lucene.search.TotalHits;
import org.jspecify.annotations.Nullable;

/**
 * The first hits in a field's order. The tree only picks each segment's candidates. Lucene's own
 * collector sorts them, so ties, missing values and paging are Lucene's.
 */
public final class SortedTop {
  private SortedTop() {}

  /** The k hits that follow {@code after}, with the exact total. */
  public static TopFieldDocs of(Scope scope, SortField sort, int k, @Nullable FieldDoc after)
      throws IOException {
    TopFieldCollector top =
        new TopFieldCollectorManager(new Sort(sort), k, after, Integer.MAX_VALUE).newCollector();
    Dimension field = Keys.sortedBy(sort);
    int unseen = 0;
    for (LeafReaderContext leaf : scope.leaves()) {
      LeafCollector collector = top.getLeafCollector(leaf);
      TreeBox box = field == null ? null : scope.tree(leaf, field);
      if (field != null
          && box != null
          && sortsAsKeys(box, field)
          && scope.describes(box, EdgeWalk.DESCENTS + k / 32)) {
        unseen +=
            Listing.count(box) - scope.visitRest(box, candidates(box, field, sort, k, after), collector);
      } else {
        scope.visit(leaf, collector);
      }
      collector.finish();
    }
    TotalHits total =
        new TotalHits((long) top.getTotalHits() + unseen, TotalHits.Relation.EQUAL_TO);
    TopFieldDocs docs = top.topDocs();
    return new TopFieldDocs(total, docs.scoreDocs, docs.fields);
  }

  /** A comparator, unlike an index sort, has one place for every NaN of a raw field. */
  private static boolean sortsAsKeys(TreeBox box, Dimension field) {
    FieldStats keys = box.trees().stats(box.trees().indexOf(field.field()));
    Dimension.Encoding encoding = field.encoding();
    boolean endsInNaN =
        Keys.isFloating(encoding) && keys.max() == Keys.ofFloating(encoding, Double.NaN);
    return Keys.isRaw(encoding)
        || keys.docs() == 0
        || Keys.sortsAsKeys(encoding, keys.min(), endsInNaN ? 0 : keys.max());
  }

  private static List<Selection> candidates(
      TreeBox box, Dimension field, SortField sort, int k, @Nullable FieldDoc after)
      throws IOException {
    EdgeWalk walk = new EdgeWalk(box, field.field());
    int from = walk.missing();
    int to = Integer.MAX_VALUE;
    if (after != null && key(field, after.fields[0]) == key(field, sort.getMissingValue())) {
      walk.all(0, from);
    } else {
      walk.least(0, from, k);
    }
    if (after != null) {
      // A rank does not tell where a document stands among its ties, so all of them compete.
      int tieFrom = walk.rankOf(key(field, after.fields[0]));
      int tieTo = walk.rankAfter(key(field, after.fields[0]));
      walk.all(tieFrom, tieTo);
      from = sort.getReverse() ? from : tieTo;
      to = sort.getReverse() ? tieFrom : to;
    }
    if (sort.getReverse()) {
      walk.greatest(from, to, k);
    } else {
      walk.least(from, to, k);
    }
    return walk.selected();
  }

  /** Lucene sorts a document without a value as zero, unless told otherwise. */
  private static long key(Dimension field, @Nullable Object value) {
    Number number = value == null ? (Number) 0 : (Number) value;
    return Keys.isFloating(field.encoding())
        ? Keys.ofFloating(field.encoding(), number)
        : number.longValue();
  }
}
