package io.github.rangetree.internal.search;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.codec.Keys;
import java.io.IOException;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.jspecify.annotations.Nullable;

/**
 * The doc ids among which all hits of a box lie. In a segment that is sorted on a bounded field,
 * that field's ranks are doc ids; anywhere else the run is the whole segment.
 *
 * @param from the first id
 * @param to the id after the last
 * @param field the field whose ranges all documents of the run meet, or null
 */
record DocRun(int from, int to, @Nullable String field) {
  private DocRun(int from, int to) {
    this(from, to, null);
  }

  static DocRun of(TreeBox box) {
    int maxDoc = box.reader().maxDoc();
    Sort sort = Line.sort(box.segment());
    TreeBox.Located single = box.single();
    // Children stand where their parent's value puts them.
    if (sort == null
        || box.segment().getMetaData().hasBlocks()
        || single == null
        || single.tree().size() != maxDoc) {
      return new DocRun(0, maxDoc);
    }
    SortField first = sort.getSort()[0];
    Dimension sorted = Keys.sortedBy(first);
    int dim = sorted == null ? -1 : box.trees().group().dimensions().indexOf(sorted);
    if (dim < 0 || single.tree().summary(dim).missing() > 0) {
      return new DocRun(0, maxDoc);
    }
    int from = single.ranks().from(dim);
    int to = from + single.ranks().width(dim);
    return first.getReverse()
        ? new DocRun(maxDoc - to, maxDoc - from, first.getField())
        : new DocRun(from, to, first.getField());
  }

  /** Checks the documents of this run against the box's other ranges. */
  RangeCheck check(TreeBox box) throws IOException {
    return box.checkExcept(field);
  }

  int length() {
    return to - from;
  }

  DocIdSetIterator iterator() {
    return from < to ? DocIdSetIterator.range(from, to) : DocIdSetIterator.empty();
  }
}
