package io.github.rangetree;

import io.github.rangetree.internal.search.GroupedFields;
import io.github.rangetree.internal.search.Line;
import io.github.rangetree.internal.search.Range;
import io.github.rangetree.internal.search.ScoreOnly;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the ranges that a query requires into one box.
 *
 * <p>A range that does not score is simply taken out. One that scores leaves a {@link ScoreOnly} in
 * its place, so that every sum is rounded as before; where adding the constants beforehand is
 * exact, the box takes their score over instead.
 */
@SuppressWarnings("ReferenceEquality") // as in Lucene, the same instance means "unchanged"
final class Fusion {
  /** The boost of a query whose score nobody reads. */
  private static final float UNSCORED = -1;

  private final GroupedFields fields;
  private final Consumer<Route> observer;

  Fusion(GroupedFields fields, Consumer<Route> observer) {
    this.fields = fields;
    this.observer = observer;
  }

  /** Fuses within a query, whose score is multiplied by {@code boost}. */
  Query fuse(Query query, float boost) {
    if (query instanceof ConstantScoreQuery constant) {
      Query inner = fuse(constant.getQuery(), UNSCORED);
      return inner == constant.getQuery() ? query : new ConstantScoreQuery(inner);
    }
    if (query instanceof BoostQuery boosted) {
      Query inner = fuse(boosted.getQuery(), times(boost, boosted.getBoost()));
      return inner == boosted.getQuery() ? query : new BoostQuery(inner, boosted.getBoost());
    }
    if (!(query instanceof BooleanQuery bool)) {
      return query;
    }
    Taken taken = new Taken();
    BooleanQuery rest = without(bool, boost, taken);
    if (taken.clauses < 2 || !fields.shareAGroup(taken.ranges)) {
      return without(bool, boost, null);
    }
    return join(new BoxQuery(taken.ranges, taken.observer), rest, boost);
  }

  private static float times(float boost, float factor) {
    return boost == UNSCORED ? UNSCORED : boost * factor;
  }

  private final class Taken {
    final List<Range> ranges = new ArrayList<>();
    Consumer<Route> observer = Fusion.this.observer;
    int clauses;
  }

  /**
   * A boolean query without its required ranges, which go to {@code taken} unless that is null.
   * Optional and prohibited clauses stay, though each may get a box of its own inside.
   */
  private BooleanQuery without(BooleanQuery bool, float boost, @Nullable Taken taken) {
    BooleanQuery.Builder rest = new BooleanQuery.Builder();
    rest.setMinimumNumberShouldMatch(bool.getMinimumNumberShouldMatch());
    boolean changed = false;
    boolean required = false;
    boolean dropped = false;
    for (BooleanClause clause : bool) {
      Query before = Line.query(clause);
      float inner = clause.isScoring() ? boost : UNSCORED;
      Query after =
          taken != null && clause.isRequired() ? take(before, inner, taken) : fuse(before, inner);
      changed |= after != before;
      if (after == null) {
        dropped = true;
      } else {
        required |= clause.isRequired();
        rest.add(after, Line.occur(clause));
      }
    }
    if (dropped && !required) {
      // Without a required clause, the optional ones would become necessary.
      rest.add(Everything.INSTANCE, Occur.FILTER);
    }
    return changed ? rest.build() : bool;
  }

  /** What is left of a required clause: null if nothing. */
  private @Nullable Query take(Query query, float boost, Taken taken) {
    if (query instanceof BooleanQuery bool) {
      BooleanQuery rest = without(bool, boost, taken);
      boolean empty =
          rest.clauses().size() == 1
              && rest.getMinimumNumberShouldMatch() == 0
              && Line.query(rest.clauses().get(0)) == Everything.INSTANCE;
      return empty ? null : rest;
    }
    if (query instanceof BoostQuery boosted) {
      Query inner = take(boosted.getQuery(), times(boost, boosted.getBoost()), taken);
      if (inner == null || inner == boosted.getQuery()) {
        return inner == null ? null : query;
      }
      return new BoostQuery(inner, boosted.getBoost());
    }
    if (query instanceof ConstantScoreQuery constant) {
      Query inner = take(constant.getQuery(), UNSCORED, taken);
      if (inner != null) {
        return inner == constant.getQuery() ? query : new ConstantScoreQuery(inner);
      }
    } else if (query instanceof BoxQuery box) {
      taken.ranges.addAll(box.ranges());
      taken.observer =
          box.observer() == BoxQuery.UNOBSERVED
              ? taken.observer
              : taken.observer.andThen(box.observer());
      taken.clauses++;
    } else {
      Range range = fields.recognise(query);
      if (range == null) {
        return query;
      }
      taken.ranges.add(range);
      taken.clauses++;
    }
    return boost == UNSCORED || boost == 0 ? null : new ScoreOnly(query);
  }

  /** Puts the box beside what is left. */
  private static Query join(BoxQuery box, BooleanQuery rest, float boost) {
    // Lucene adds the scores of required clauses as doubles, and rounds once.
    double factor = 0;
    double score = 0;
    for (BooleanClause clause : rest) {
      float constant = constantFactor(clause);
      factor += constant;
      score += constant * boost;
    }
    boolean absorb = factor > 0 && (float) factor * boost == score;
    BooleanQuery.Builder joined = new BooleanQuery.Builder();
    joined.setMinimumNumberShouldMatch(rest.getMinimumNumberShouldMatch());
    Query scoring = absorb && factor == 1 ? box : new BoostQuery(box, absorb ? (float) factor : 0);

    for (BooleanClause clause : rest) {
      if (Line.query(clause) != Everything.INSTANCE && !(absorb && constantFactor(clause) > 0)) {
        joined.add(clause);
      }
    }
    // Last, because Lucene counts the clauses in order until one cannot be counted.
    joined.add(absorb ? scoring : box, absorb ? Occur.MUST : Occur.FILTER);
    BooleanQuery result = joined.build();
    if (result.clauses().size() > 1 || result.getMinimumNumberShouldMatch() > 0) {
      return result;
    }
    return boost == UNSCORED ? box : scoring;
  }

  /** The boost of a clause that stands for a range's score, or zero. */
  private static float constantFactor(BooleanClause clause) {
    Query query = Line.query(clause);
    if (query instanceof BoostQuery boosted && boosted.getQuery() instanceof ScoreOnly) {
      return boosted.getBoost();
    }
    return query instanceof ScoreOnly ? 1 : 0;
  }

  /** Fusion's own match-all clause, known by its identity. */
  private static final class Everything {
    static final Query INSTANCE = new MatchAllDocsQuery();
  }
}
