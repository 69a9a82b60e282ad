package io.github.rangetree;

import io.github.rangetree.internal.hits.Box;
import io.github.rangetree.internal.hits.BoxWeight;
import io.github.rangetree.internal.plan.TreeChoice;
import io.github.rangetree.internal.region.Range;
import io.github.rangetree.internal.segment.SegmentAccess;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/**
 * Matches the documents that lie in a range on each of several numeric fields: exactly those that
 * the conjunction of Lucene's own range queries matches. All hits get the same score.
 *
 * <p>It names no group. Each segment picks its best tree, and one without a usable tree answers
 * through points or doc values.
 */
public final class BoxQuery extends Query {
  static final Consumer<Route> UNOBSERVED = route -> {};

  private final Box box;

  BoxQuery(Box box) {
    this.box = box;
  }

  /** A box that keeps {@code stock}, the query that it replaced, unless that is null. */
  BoxQuery(Collection<Range> ranges, @Nullable Query stock, Consumer<Route> observer) {
    // No stream and no hashing, because a fused query pays for this on every search.
    List<Range> sorted = new ArrayList<>(ranges);
    sorted.sort(Range.ORDER);
    for (int i = sorted.size() - 1; i > 0; i--) {
      if (Range.ORDER.compare(sorted.get(i - 1), sorted.get(i)) == 0) {
        sorted.remove(i);
      }
    }
    this.box = new Box(List.copyOf(sorted), stock, observer, null);
  }

  BoxQuery(Collection<Range> ranges) {
    this(ranges, null, UNOBSERVED);
  }

  /** Starts a box. */
  public static Builder builder() {
    return new Builder();
  }

  Box box() {
    return box;
  }

  List<Range> ranges() {
    return box.ranges();
  }

  Consumer<Route> observer() {
    return box.observer();
  }

  /** Whether some segment has trees over one of the fields. */
  boolean hasTreeIn(IndexSearcher searcher) throws IOException {
    for (LeafReaderContext leaf : searcher.getIndexReader().leaves()) {
      for (Range range : ranges()) {
        if (!new SegmentAccess(leaf.reader()).groupsVia(range.field()).isEmpty()) {
          return true;
        }
      }
    }
    return false;
  }

  /** The route that a segment takes for this box when all hits are wanted, and why. */
  public SegmentPlan plan(LeafReader segment) throws IOException {
    return TreeChoice.of(segment, ranges()).describe();
  }

  /**
   * An equal query that reports the route each time a segment answers it. The observer is called on
   * the searching threads, and not for an answer that comes from the query cache.
   */
  public BoxQuery observedBy(Consumer<Route> observer) {
    return new BoxQuery(ranges(), box.stock(), observer);
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost) {
    return new BoxWeight(this, box, BoxQuery::new, searcher, scoreMode, boost);
  }

  @Override
  public void visit(QueryVisitor visitor) {
    Query stock = box.stock();
    if (stock != null) {
      stock.visit(visitor.getSubVisitor(Occur.MUST, this));
      return;
    }
    for (Range range : ranges()) {
      if (visitor.acceptField(range.field())) {
        visitor.visitLeaf(this);
        return;
      }
    }
  }

  @Override
  public String toString(@Nullable String defaultField) {
    return ranges().stream().map(Range::toString).collect(Collectors.joining(" AND ", "box(", ")"));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof BoxQuery that && ranges().equals(that.ranges());
  }

  @Override
  public int hashCode() {
    return 31 * classHash() + ranges().hashCode();
  }

  /**
   * Gathers ranges. Each call adds one condition, which some value of the document must meet, so
   * two calls for a multi-valued field may be met by different values. An inverted range matches
   * nothing.
   *
   * <p>Bounds may be of either type for any field. Whole-number fields compare with them exactly.
   * Float and double fields round them to their own type, and order values as Lucene does: -0.0
   * below 0.0, and NaN above infinity. An open end leaves NaN out.
   */
  public static final class Builder {
    private final List<Range> ranges = new ArrayList<>();

    private Builder() {}

    /** Requires a value from {@code min} to {@code max}, both included. */
    public Builder range(Dimension dimension, long min, long max) {
      return add(dimension, min, true, max, true);
    }

    /** Requires a value from {@code min} to {@code max}, both included. */
    public Builder range(Dimension dimension, double min, double max) {
      return add(dimension, min, true, max, true);
    }

    /** Requires a value between two bounds, each included or not. */
    public Builder range(
        Dimension dimension, long min, boolean includeMin, long max, boolean includeMax) {
      return add(dimension, min, includeMin, max, includeMax);
    }

    /** Requires a value between two bounds, each included or not. */
    public Builder range(
        Dimension dimension, double min, boolean includeMin, double max, boolean includeMax) {
      return add(dimension, min, includeMin, max, includeMax);
    }

    /**
     * Requires a value between two whole numbers, both included: for unsigned longs of any size.
     */
    public Builder range(Dimension dimension, BigInteger min, BigInteger max) {
      return add(dimension, min, true, max, true);
    }

    /** Requires a value of {@code min} or more. */
    public Builder atLeast(Dimension dimension, long min) {
      return add(dimension, min, true, null, true);
    }

    /** Requires a value of {@code min} or more. */
    public Builder atLeast(Dimension dimension, double min) {
      return add(dimension, min, true, null, true);
    }

    /** Requires a value greater than {@code min}. */
    public Builder above(Dimension dimension, long min) {
      return add(dimension, min, false, null, true);
    }

    /** Requires a value greater than {@code min}. */
    public Builder above(Dimension dimension, double min) {
      return add(dimension, min, false, null, true);
    }

    /** Requires a value of {@code max} or less. */
    public Builder atMost(Dimension dimension, long max) {
      return add(dimension, null, true, max, true);
    }

    /** Requires a value of {@code max} or less. */
    public Builder atMost(Dimension dimension, double max) {
      return add(dimension, null, true, max, true);
    }

    /** Requires a value less than {@code max}. */
    public Builder below(Dimension dimension, long max) {
      return add(dimension, null, true, max, false);
    }

    /** Requires a value less than {@code max}. */
    public Builder below(Dimension dimension, double max) {
      return add(dimension, null, true, max, false);
    }

    Builder add(
        Dimension dimension,
        @Nullable Number min,
        boolean includeMin,
        @Nullable Number max,
        boolean includeMax) {
      ranges.add(Range.between(dimension, min, includeMin, max, includeMax));
      return this;
    }

    /**
     * Makes the query.
     *
     * @throws IllegalStateException if no range was added
     */
    public BoxQuery build() {
      if (ranges.isEmpty()) {
        throw new IllegalStateException("a box needs a range; use MatchAllDocsQuery for no filter");
      }
      return new BoxQuery(ranges);
    }
  }
}
