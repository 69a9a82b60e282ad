package io.github.rangetree.internal.search;

import io.github.rangetree.Route;
import io.github.rangetree.SegmentPlan;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** The weight of a box: plans each segment, and hands it to the tree or to Lucene's own queries. */
public final class BoxWeight extends LineWeight {
  /**
   * What a weight needs of its query.
   *
   * @param ranges the conditions
   * @param observer told each route that is taken
   * @param part makes the query for some of the ranges
   */
  public record Box(
      List<Range> ranges, Consumer<Route> observer, Function<List<Range>, Query> part) {}

  private final Box box;
  private final IndexSearcher searcher;
  private final ScoreMode scoreMode;

  /** Most segments that fall back need the same query, so they share its weight. */
  private final Map<Query, Weight> delegates = new ConcurrentHashMap<>();

  /** The hits of segments that are searched in several partitions. */
  private final Map<LeafReader, SharedHits> shared = new ConcurrentHashMap<>();

  /** Creates the weight of {@code query}. */
  public BoxWeight(Query query, Box box, IndexSearcher searcher, ScoreMode scoreMode, float boost) {
    super(query, boost);
    this.box = box;
    this.searcher = searcher;
    this.scoreMode = scoreMode;
  }

  @Override
  public @Nullable LineSupplier scorerSupplier(LeafReaderContext context) throws IOException {
    Plan plan = Plan.of(context.reader(), box.ranges);
    if (plan instanceof TreeBox tree) {
      if (Costs.narrowRangeWins(tree, true)) {
        box.observer.accept(Route.NARROW_RANGE);
        return new DelegateSupplier(stock(context), context, this::emptyScorer);
      }
      SharedHits hits =
          Line.isPartitioned(searcher, context)
              ? shared.computeIfAbsent(context.reader(), reader -> new SharedHits())
              : new SharedHits();
      return new TreeSupplier(this, tree, hits, scoreMode, score(), box.observer);
    }
    Weight delegate = delegate(plan, context);
    if (plan instanceof Plan.NoTree none) {
      box.observer.accept(none.route());
    }
    return delegate == null ? null : new DelegateSupplier(delegate, context, this::emptyScorer);
  }

  private Scorer emptyScorer() {
    return Line.scorer(this, score(), scoreMode, DocIdSetIterator.empty());
  }

  @Override
  public int count(LeafReaderContext context) throws IOException {
    Plan plan = Plan.of(context.reader(), box.ranges);
    if (plan instanceof TreeBox tree) {
      if (Costs.narrowRangeWins(tree, false)) {
        return -1;
      }
      box.observer.accept(Route.TREE);
      return tree.count();
    }
    Weight delegate = delegate(plan, context);
    int count = delegate == null ? 0 : delegate.count(context);
    if (count >= 0 && plan instanceof Plan.NoTree none) {
      box.observer.accept(none.route());
    }
    return count;
  }

  /** The weight that answers where one tree does not, or null if nothing matches. */
  private @Nullable Weight delegate(Plan plan, LeafReaderContext context) throws IOException {
    if (plan instanceof Plan.Split split) {
      FieldInfos fields = context.reader().getFieldInfos();
      boolean secondTree =
          split.rest().size() > 1
              && !(Plan.of(context.reader(), split.rest()) instanceof Plan.NoTree);
      Query rest =
          secondTree ? box.part.apply(split.rest()) : StockRanges.conjunction(split.rest(), fields);
      return weightOf(
          new BooleanQuery.Builder()
              .add(box.part.apply(split.covered()), Occur.FILTER)
              .add(rest, Occur.FILTER)
              .build());
    }
    return ((Plan.NoTree) plan).route() == Route.NO_VALUES ? null : stock(context);
  }

  private Weight stock(LeafReaderContext context) throws IOException {
    return weightOf(StockRanges.conjunction(box.ranges, context.reader().getFieldInfos()));
  }

  @SuppressWarnings("ReferenceEquality") // a rewrite ends when it returns the query itself
  private Weight weightOf(Query query) throws IOException {
    Weight weight = delegates.get(query);
    if (weight == null) {
      // Not searcher.rewrite(), which might fuse the ranges into this very box again.
      Query rewritten = new ConstantScoreQuery(query);
      for (Query last = null; rewritten != last; rewritten = last.rewrite(searcher)) {
        last = rewritten;
      }
      weight = rewritten.createWeight(searcher, scoreMode, score());
      delegates.put(query, weight);
    }
    return weight;
  }

  @Override
  public boolean isCacheable(LeafReaderContext context) {
    return DocValues.isCacheable(
        context, box.ranges.stream().map(Range::field).toArray(String[]::new));
  }

  @Override
  public Explanation explain(LeafReaderContext context, int doc) throws IOException {
    Plan plan = Plan.of(context.reader(), box.ranges);
    boolean matches;
    if (plan instanceof TreeBox tree) {
      matches = tree.check().matches(doc);
    } else {
      Weight delegate = delegate(plan, context);
      matches = delegate != null && delegate.explain(context, doc).isMatch();
    }
    SegmentPlan path = plan.describe();
    String description = getQuery() + ", route " + path.route() + ": " + path.reason();
    return matches
        ? Explanation.match(score(), description)
        : Explanation.noMatch("document " + doc + " is outside " + description);
  }
}
