package io.github.rangetree.internal.aggregate;

import io.github.rangetree.internal.segment.LiveCounter;
import io.github.rangetree.internal.segment.TreeBox;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.jspecify.annotations.Nullable;

/** The documents in each bucket of one axis, or in each cell of two. */
public final class BucketCounts {
  private BucketCounts() {}

  /** The counts, row after row. */
  public static int[] of(Scope scope, Axis columns, @Nullable Axis rows) throws IOException {
    int[] counts = new int[columns.size() * (rows == null ? 1 : rows.size())];
    for (LeafReaderContext leaf : scope.leaves()) {
      Values values = visitor(leaf.reader(), columns, rows, counts);
      TreeBox box = scope.tree(leaf, columns.field, (rows == null ? columns : rows).field);
      LiveCounter counter = box == null ? null : scope.counter(box, counts.length);
      if (box == null || counter == null) {
        scope.visit(leaf, values);
        continue;
      }
      scope.visitRest(box, List.of(), values);
      int across = box.trees().indexOf(columns.field.field());
      for (int row = 0, cell = 0; cell < counts.length; row++) {
        LiveCounter strip =
            rows == null
                ? counter
                : counter.cut(
                    box.trees().indexOf(rows.field.field()), rows.min[row], rows.max[row]);
        for (int column = 0; column < columns.size(); column++) {
          counts[cell++] += strip.count(across, columns.min[column], columns.max[column]);
        }
      }
    }
    return counts;
  }

  private static Values visitor(LeafReader reader, Axis columns, @Nullable Axis rows, int[] counts)
      throws IOException {
    Axis.Finder across = columns.new Finder(reader);
    Axis.Finder down = rows == null ? null : rows.new Finder(reader);
    return new Values() {
      @Override
      public void collect(int doc) throws IOException {
        int width = across.find(doc);
        for (int row = down == null ? 0 : down.find(doc) - 1; row >= 0; row--) {
          int start = down == null ? 0 : down.found[row] * columns.size();
          for (int column = 0; column < width; column++) {
            counts[start + across.found[column]]++;
          }
        }
      }
    };
  }
}
