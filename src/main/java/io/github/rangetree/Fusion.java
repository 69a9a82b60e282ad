package io.github.rangetree;

import io.github.rangetree.internal.hits.ScoreOnly;
import io.github.rangetree.internal.region.GroupedFields;
import io.github.rangetree.internal.region.LineClauses;
import io.github.rangetree.internal.region.Range;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the ranges that a query requires into one box.
 *
 * <p>A range that does not score is simply taken out. One that scores leaves a {@link ScoreOnly} in
 * its place, so that every sum is rounded as before.
 */
@SuppressWarnings("ReferenceEquality") // as in Lucene, the same instance means "unchanged"
final class Fusion {
  /** Which queries to fuse. */
  enum Reach {
    /** Every one. */
    ALL,
    /** Those that are only ranges, and so hide nothing that a highlighter could want. */
    BARE,
    /** Of those, the ones that Lucene need not rewrite first. */
    UNREWRITTEN
  }

  /** A range is at most this many clauses to Lucene's limit. */
  private static final int CLAUSES_PER_RANGE = 3;

  /** Stands for the required clauses that were taken, beside optional ones. */
  private static final Query EVERYTHING = new MatchAllDocsQuery();

  private final GroupedFields fields;
  private final Consumer<Route> observer;
  private final Reach reach;

  Fusion(GroupedFields fields, Consumer<Route> observer, Reach reach) {
    this.fields = fields;
    this.observer = observer;
    this.reach = reach;
  }

  /** Fuses within a query, whose score may or may not be read. */
  Query fuse(Query query, boolean scored) {
    if (query instanceof ConstantScoreQuery constant) {
      Query inner = fuse(constant.getQuery(), false);
      return inner == constant.getQuery() ? query : new ConstantScoreQuery(inner);
    }
    if (query instanceof BoostQuery boosted) {
      Query inner = fuse(boosted.getQuery(), scored);
      return inner == boosted.getQuery() ? query : new BoostQuery(inner, boosted.getBoost());
    }
    if (!(query instanceof BooleanQuery bool) || fields.isEmpty()) {
      return query;
    }
    Taken taken = new Taken();
    BooleanQuery rest = without(bool, scored, taken, false);
    if (taken.ranges.size() < 2 || !fields.shareAGroup(taken.ranges)) {
      return reach == Reach.ALL ? map(bool, clause -> fuse(clause, scored)) : query;
    }
    boolean bare = !taken.leftAny && rest.getMinimumNumberShouldMatch() == 0;
    if (reach != Reach.ALL && (!bare || (reach == Reach.UNREWRITTEN && !needsNoRewrite(taken)))) {
      return query;
    }
    if (bare && !scored) {
      return new BoxQuery(taken.ranges, bool, taken.observer);
    }
    BooleanQuery beside =
        map(rest, clause -> clause.isRequired() ? LineClauses.query(clause) : fuse(clause, scored));
    return new FusedQuery(
        bool,
        new BoxQuery(taken.ranges, null, taken.observer),
        beside,
        rewritten -> fuse(rewritten, scored));
  }

  private Query fuse(BooleanClause clause, boolean scored) {
    return fuse(LineClauses.query(clause), scored && clause.isScoring());
  }

  /**
   * Undoes the fusion of clauses, so that Lucene can rewrite them with their neighbours as it would
   * have. One that another observer listens to stays.
   */
  Query restore(Query query) {
    if (query instanceof FusedQuery fused) {
      Consumer<Route> own = fused.box().observer();
      return own == BoxQuery.UNOBSERVED || own == observer ? restore(fused.stock()) : query;
    }
    if (query instanceof BoostQuery boosted) {
      Query inner = restore(boosted.getQuery());
      return inner == boosted.getQuery() ? query : new BoostQuery(inner, boosted.getBoost());
    }
    return query instanceof BooleanQuery bool
        ? map(bool, clause -> restore(LineClauses.query(clause)))
        : query;
  }

  /** A boolean query with other queries in its clauses; the same instance if none changed. */
  private static BooleanQuery map(BooleanQuery bool, Function<BooleanClause, Query> change) {
    BooleanQuery.Builder mapped = new BooleanQuery.Builder();
    boolean changed = false;
    for (BooleanClause clause : bool) {
      Query after = change.apply(clause);
      changed |= after != LineClauses.query(clause);
      mapped.add(after, LineClauses.occur(clause));
    }
    return changed
        ? mapped.setMinimumNumberShouldMatch(bool.getMinimumNumberShouldMatch()).build()
        : bool;
  }

  private static boolean needsNoRewrite(Taken taken) {
    for (Range range : taken.ranges) {
      if (!GroupedFields.needsNoRewrite(range)) {
        return false;
      }
    }
    return CLAUSES_PER_RANGE * taken.ranges.size() <= IndexSearcher.getMaxClauseCount();
  }

  private final class Taken {
    final List<Range> ranges = new ArrayList<>();
    Consumer<Route> observer = Fusion.this.observer;
    boolean leftAny;

    void observe(BoxQuery box) {
      Consumer<Route> own = box.observer();
      if (own != BoxQuery.UNOBSERVED && own != observer) {
        observer = observer.andThen(own);
      }
    }
  }

  /**
   * A boolean query without its required ranges, which go to {@code taken}.
   *
   * @param standsAlone whether the box will not be among these clauses
   */
  private BooleanQuery without(
      BooleanQuery bool, boolean scored, Taken taken, boolean standsAlone) {
    BooleanQuery.Builder rest = new BooleanQuery.Builder();
    rest.setMinimumNumberShouldMatch(bool.getMinimumNumberShouldMatch());
    boolean changed = false;
    boolean required = false;
    boolean dropped = false;
    for (BooleanClause clause : bool) {
      Query before = LineClauses.query(clause);
      Query after =
          clause.isRequired() ? take(before, scored && clause.isScoring(), taken) : before;
      taken.leftAny |= !clause.isRequired();
      changed |= after != before;
      if (after == null) {
        dropped = true;
      } else {
        required |= clause.isRequired();
        rest.add(after, LineClauses.occur(clause));
      }
    }
    if (dropped && !required && standsAlone) {
      // Without a required clause, the optional ones would become necessary.
      rest.add(EVERYTHING, Occur.FILTER);
    }
    return changed ? rest.build() : bool;
  }

  /** What is left of a required clause: null if nothing. */
  private @Nullable Query take(Query query, boolean scored, Taken taken) {
    if (query instanceof FusedQuery fused) {
      // Its own ranges are found again in the query that it keeps.
      taken.observe(fused.box());
      return take(fused.stock(), scored, taken);
    }
    if (query instanceof BooleanQuery bool) {
      BooleanQuery rest = without(bool, scored, taken, true);
      // One without clauses, or with too few optional ones, matches nothing.
      taken.leftAny |= rest == bool || rest.getMinimumNumberShouldMatch() > 0;
      boolean empty =
          rest.clauses().size() == 1
              && rest.getMinimumNumberShouldMatch() == 0
              && LineClauses.query(rest.clauses().get(0)) == EVERYTHING;
      return empty ? null : rest;
    }
    if (query instanceof BoostQuery boosted) {
      Query inner = take(boosted.getQuery(), scored, taken);
      if (inner == null || inner == boosted.getQuery()) {
        return inner == null ? null : query;
      }
      return new BoostQuery(inner, boosted.getBoost());
    }
    if (query instanceof ConstantScoreQuery constant) {
      Query inner = take(constant.getQuery(), false, taken);
      if (inner != null) {
        return inner == constant.getQuery() ? query : new ConstantScoreQuery(inner);
      }
    } else if (query instanceof BoxQuery box) {
      taken.ranges.addAll(box.ranges());
      taken.observe(box);
    } else {
      Range range = fields.recognise(query);
      if (range == null) {
        taken.leftAny = true;
        return query;
      }
      taken.ranges.add(range);
    }
    return scored ? new ScoreOnly(query) : null;
  }
}
