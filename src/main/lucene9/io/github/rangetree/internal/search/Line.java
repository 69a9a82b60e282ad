package io.github.rangetree.internal.search;

import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.ConstantScoreScorer;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.TwoPhaseIterator;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.BitSetIterator;
import org.apache.lucene.util.FixedBitSet;
import org.jspecify.annotations.Nullable;

/** The calls that differ between Lucene 9 and 10, for Lucene 9. */
public final class Line {
  /** Whether dense clauses are intersected a word at a time. */
  static final boolean WORDWISE = false;

  private Line() {}

  /** A clause's query. */
  public static Query query(BooleanClause clause) {
    return clause.getQuery();
  }

  /** How a clause must occur. */
  public static Occur occur(BooleanClause clause) {
    return clause.getOccur();
  }

  static Scorer scorer(Weight weight, float score, ScoreMode mode, DocIdSetIterator docs) {
    return new ConstantScoreScorer(weight, score, mode, docs);
  }

  static Scorer scorer(Weight weight, float score, ScoreMode mode, TwoPhaseIterator docs) {
    return new ConstantScoreScorer(weight, score, mode, docs);
  }

  /** Lucene 9 always searches a segment whole. */
  static boolean isPartitioned(IndexSearcher searcher, LeafReaderContext context) {
    return false;
  }

  static @Nullable Sort sort(LeafReader segment) {
    return segment.getMetaData().getSort();
  }

  static DocIdSetIterator iterator(FixedBitSet bits, int cost) {
    return new BitSetIterator(bits, cost);
  }
}
