package io.github.rangetree.cli;

import io.github.rangetree.BoxQuery;
import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.cli.table.UserError;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Query;

/** Boxes of five selectivities, with bounds from a sample of the data. */
final class SampleBoxes {
  private static final int SAMPLE = 200_000;
  private static final int PER_SELECTIVITY = 40;

  private SampleBoxes() {}

  static List<Query> of(IndexReader reader, FieldGroup group) throws IOException {
    List<long[]> samples = new ArrayList<>();
    for (Dimension field : group.dimensions()) {
      samples.add(sample(reader, field));
    }
    SplittableRandom random = new SplittableRandom(1);
    List<Query> boxes = new ArrayList<>();
    for (int i = 0; i < 5 * PER_SELECTIVITY; i++) {
      int exponent = -1 - i / PER_SELECTIVITY;
      double share = Math.pow(10, (exponent + 0.5) / samples.size());
      BoxQuery.Builder box = BoxQuery.builder();
      for (int dim = 0; dim < samples.size(); dim++) {
        long[] keys = samples.get(dim);
        double start = random.nextDouble() * (1 - share);
        add(
            box,
            group.dimensions().get(dim),
            keys[(int) (start * keys.length)],
            keys[(int) ((start + share) * keys.length)]);
      }
      boxes.add(box.build());
    }
    return boxes;
  }

  private static void add(BoxQuery.Builder box, Dimension field, long minKey, long maxKey) {
    Number min = Keys.toNumber(field.encoding(), minKey);
    Number max = Keys.toNumber(field.encoding(), maxKey);
    if (Keys.isFloating(field.encoding())) {
      box.range(field, min.doubleValue(), max.doubleValue());
    } else {
      box.range(field, new BigInteger(min.toString()), new BigInteger(max.toString()));
    }
  }

  private static long[] sample(IndexReader reader, Dimension field) throws IOException {
    LongStream.Builder keys = LongStream.builder();
    int step = 1 + reader.maxDoc() / SAMPLE;
    for (LeafReaderContext leaf : reader.leaves()) {
      SortedNumericDocValues values = DocValues.getSortedNumeric(leaf.reader(), field.field());
      for (int doc = values.nextDoc();
          doc != DocIdSetIterator.NO_MORE_DOCS;
          doc = values.advance(Math.min(leaf.reader().maxDoc(), doc + step))) {
        keys.add(Keys.ofDocValue(field.encoding(), values.nextValue()));
      }
    }
    long[] sorted = keys.build().sorted().toArray();
    if (sorted.length == 0) {
      throw new UserError(
          "field \"%s\" has no values, so there is nothing to compare", field.field());
    }
    return sorted;
  }
}
