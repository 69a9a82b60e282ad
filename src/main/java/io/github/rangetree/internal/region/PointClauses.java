package io.github.rangetree.internal.region;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.value.Keys;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.apache.lucene.search.PointInSetQuery;
import org.apache.lucene.search.PointRangeQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.NumericUtils;
import org.jspecify.annotations.Nullable;

/** Recognises the stock queries on points: ranges, sets, and boxes of places. */
final class PointClauses {
  private PointClauses() {}

  /**
   * The region of {@code points}, which is the index half of {@code stock} or that query itself.
   */
  static @Nullable Region range(
      PointRangeQuery points, Dimension field, Query stock, boolean docValues) {
    Clause clause = clause(points, field, stock, points.getBytesPerDim(), docValues);
    byte[] min = points.getLowerPoint();
    byte[] max = points.getUpperPoint();
    if (Keys.isPlace(field)) {
      return points.getNumDims() != 2 || points.getBytesPerDim() != Integer.BYTES
          ? null
          : new Place(
              half(Dimension.ofLatitude(field.field()), min, max, 0, clause),
              half(Dimension.ofLongitude(field.field()), min, max, Integer.BYTES, clause));
    }
    if (points.getNumDims() != 1) {
      return null;
    }
    if (Keys.isKeyword(field)) {
      return new TermRange(field, new BytesRef(min), true, new BytesRef(max), true, clause);
    }
    return Keys.hasKey(field.encoding(), min) && Keys.hasKey(field.encoding(), max)
        ? new Range(field, Keys.ofPoint(min), Keys.ofPoint(max), clause)
        : null;
  }

  private static Range half(Dimension half, byte[] min, byte[] max, int at, Clause stock) {
    return new Range(
        half,
        NumericUtils.sortableBytesToInt(min, at),
        NumericUtils.sortableBytesToInt(max, at),
        stock);
  }

  static @Nullable Region set(
      PointInSetQuery points, Dimension field, Query stock, boolean docValues) {
    Collection<byte[]> members = points.getPackedPoints();
    if (points.getNumDims() != 1 || Keys.isPlace(field) || members.size() > Conjunction.MAX_BOXES) {
      return null;
    }
    Clause clause = clause(points, field, stock, points.getBytesPerDim(), docValues);
    List<BytesRef> terms = new ArrayList<>();
    List<Long> keys = new ArrayList<>();
    for (byte[] point : members) {
      if (Keys.isKeyword(field)) {
        terms.add(new BytesRef(point));
      } else if (Keys.hasKey(field.encoding(), point)) {
        keys.add(Keys.ofPoint(point));
      } else {
        return null;
      }
    }
    // The query holds its points in order, each once.
    return Keys.isKeyword(field)
        ? new TermSet(field, terms, clause)
        : new NumberSet(field, keys, clause);
  }

  private static Clause clause(
      Query points, Dimension field, Query stock, int bytes, boolean docValues) {
    boolean settled =
        (!docValues || Keys.isOwnKey(field.encoding()))
            && points.getClass().getName().startsWith("org.apache.lucene.");
    return new Clause(stock, Clause.Index.POINTS, bytes, docValues, settled);
  }
}
