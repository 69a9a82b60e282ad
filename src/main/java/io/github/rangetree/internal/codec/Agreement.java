package io.github.rangetree.internal.codec;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.value.FieldValues;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.PointValues;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * Whether a field's index says what its doc values say. Stock queries read the one and trees the
 * other, and Lucene does not promise that they agree. Both sides are summed as 64-bit hashes of
 * their (document, value) pairs, which takes one pass and no heap.
 */
final class Agreement {
  private Agreement() {}

  /** Compares every index of the field that a recognised query could read. */
  static boolean of(LeafReader segment, Dimension dimension) throws IOException {
    String name = dimension.field();
    FieldInfo field = segment.getFieldInfos().fieldInfo(name);
    if (field == null) {
      return true;
    }
    boolean points = field.getPointDimensionCount() == (Keys.isPlace(dimension) ? 2 : 1);
    if (!Keys.isKeyword(dimension)) {
      return !points || numbersAgree(segment, dimension);
    }
    boolean postings = field.getIndexOptions() != IndexOptions.NONE;
    long sum =
        points || postings ? sum(FieldValues.of(segment, dimension), Dimension.Encoding.LONG) : 0;
    return (!postings
            || postingsAgree(
                segment.terms(name), DocValues.getSortedSet(segment, name).termsEnum(), sum))
        && (!points
            || pointsAgree(
                segment.getPointValues(name),
                new TermPoints(DocValues.getSortedSet(segment, name).termsEnum()),
                sum));
  }

  /** Whether a field of numbers is indexed as the terms F and T, for its values 0 and 1. */
  static boolean ofBooleans(LeafReader segment, Dimension field) throws IOException {
    long sum = sum(FieldValues.of(segment, field), field.encoding());
    Terms terms = segment.terms(field.field());
    TermsEnum indexed = terms == null ? TermsEnum.EMPTY : terms.iterator();
    for (BytesRef term = indexed.next(); term != null; term = indexed.next()) {
      int key = Keys.ofBoolean(term);
      if (key < 0) {
        return false;
      }
      PostingsEnum docs = indexed.postings(null, PostingsEnum.NONE);
      for (int doc = docs.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = docs.nextDoc()) {
        sum -= hash(doc, key);
      }
    }
    return sum == 0;
  }

  private static long sum(SortedNumericDocValues values, Dimension.Encoding encoding)
      throws IOException {
    long sum = 0;
    for (int doc = values.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = values.nextDoc()) {
      for (int left = values.docValueCount(); left > 0; left--) {
        sum += hash(doc, Keys.ofDocValue(encoding, values.nextValue()));
      }
    }
    return sum;
  }

  private static boolean numbersAgree(LeafReader segment, Dimension dimension) throws IOException {
    Dimension.Encoding encoding = dimension.encoding();
    PointValues points = segment.getPointValues(dimension.field());
    boolean place = Keys.isPlace(dimension);
    if (points != null && points.size() > 0) {
      byte[] min = points.getMinPackedValue();
      if (place
          ? points.getBytesPerDimension() != Integer.BYTES
          : !Keys.hasKey(encoding, min) || !Keys.hasKey(encoding, points.getMaxPackedValue())) {
        return false;
      }
    }
    // A doc value holds both halves of a place, and a point also flips the sign of the second.
    long flip = place ? 1L << 31 : 0;
    PointSum other =
        new PointSum() {
          @Override
          public void visit(int doc, byte[] point) {
            sum += hash(doc, Keys.ofPoint(point) ^ flip);
          }
        };
    return pointsAgree(
        points, other, sum(DocValues.getSortedNumeric(segment, dimension.field()), encoding));
  }

  private static boolean pointsAgree(@Nullable PointValues points, PointSum other, long sum)
      throws IOException {
    if (points != null && points.size() > 0) {
      points.intersect(other);
    }
    return !other.stranger && other.sum == sum;
  }

  /** Both dictionaries must have the same terms, so a term's place is its ordinal. */
  private static boolean postingsAgree(@Nullable Terms terms, TermsEnum keywords, long sum)
      throws IOException {
    TermsEnum indexed = terms == null ? TermsEnum.EMPTY : terms.iterator();
    PostingsEnum docs = null;
    long ordinal = 0;
    for (BytesRef term = indexed.next(); term != null; term = indexed.next(), ordinal++) {
      if (!term.equals(keywords.next())) {
        return false;
      }
      docs = indexed.postings(docs, PostingsEnum.NONE);
      for (int doc = docs.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = docs.nextDoc()) {
        sum -= hash(doc, ordinal);
      }
    }
    return sum == 0;
  }

  private abstract static class PointSum implements PointValues.IntersectVisitor {
    long sum;

    /** Whether some point has no doc value like it. */
    boolean stranger;

    @Override
    public final void visit(int doc) {
      throw new IllegalStateException("no cell is inside");
    }

    @Override
    public final PointValues.Relation compare(byte[] min, byte[] max) {
      return stranger
          ? PointValues.Relation.CELL_OUTSIDE_QUERY
          : PointValues.Relation.CELL_CROSSES_QUERY;
    }
  }

  /** Points that are keywords, as IP addresses are. They come in order, or else they disagree. */
  private static final class TermPoints extends PointSum {
    private final TermsEnum keywords;
    private @Nullable BytesRef term;
    private long ordinal = -1;
    private int lastDoc;

    TermPoints(TermsEnum keywords) {
      this.keywords = keywords;
    }

    @Override
    public void visit(int doc, byte[] point) throws IOException {
      BytesRef value = new BytesRef(point);
      if (!stranger && !value.equals(term)) {
        term = keywords.next();
        ordinal++;
        lastDoc = -1;
        stranger = !value.equals(term);
      }
      // Doc values hold a keyword that a document repeats only once.
      sum += doc == lastDoc ? 0 : hash(doc, ordinal);
      lastDoc = doc;
    }
  }

  private static long hash(int doc, long key) {
    return mix(mix(key) + 0x9E3779B97F4A7C15L * (doc + 1L));
  }

  /** Each bit of the input flips about half of the output's. */
  static long mix(long bits) {
    bits = (bits ^ bits >>> 32) * 0xD6E8FEB86659FD93L;
    bits = (bits ^ bits >>> 32) * 0xD6E8FEB86659FD93L;
    return bits ^ bits >>> 32;
  }
}
