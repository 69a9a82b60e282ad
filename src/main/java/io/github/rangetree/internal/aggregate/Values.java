package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.value.FieldValues;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.util.function.LongConsumer;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Scorable;
import org.jspecify.annotations.Nullable;

/** A collector that reads the keys of a segment's documents. */
abstract class Values implements LeafCollector {
  @Override
  public final void setScorer(Scorable scorer) {}

  /** A collector that hands on every key of every document. */
  static Values each(LeafReaderContext leaf, Dimension field, LongConsumer sink)
      throws IOException {
    SortedNumericDocValues values = FieldValues.of(leaf.reader(), field);
    NumericDocValues single = DocValues.unwrapSingleton(values);
    Dimension.Encoding encoding = field.encoding();
    return new Values() {
      @Override
      public void collect(int doc) throws IOException {
        if (single != null) {
          if (single.advanceExact(doc)) {
            sink.accept(Keys.ofDocValue(encoding, single.longValue()));
          }
          return;
        }
        for (int left = values.advanceExact(doc) ? values.docValueCount() : 0; left > 0; left--) {
          sink.accept(Keys.ofDocValue(encoding, values.nextValue()));
        }
      }
    };
  }

  /** The doc values of a field that has one value at most, which is its own key; or else null. */
  static @Nullable NumericDocValues plain(LeafReader reader, Dimension field) throws IOException {
    return Keys.isOwnKey(field.encoding())
        ? DocValues.unwrapSingleton(FieldValues.of(reader, field))
        : null;
  }
}
