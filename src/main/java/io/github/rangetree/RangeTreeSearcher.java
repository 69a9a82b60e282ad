package io.github.rangetree;

import io.github.rangetree.internal.region.GroupedFields;
import io.github.rangetree.internal.segment.IndexGroups;
import java.io.IOException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/**
 * A searcher that answers stock range conjunctions from range trees, with no query changed.
 *
 * <p>It fuses the required range clauses on grouped fields into one {@link BoxQuery}: those of
 * {@code LongField}, {@code LongPoint} and their siblings, {@code IndexOrDocValuesQuery} over them,
 * doc-values ranges, and other box queries. Hits and scores stay exactly as they were, and a
 * segment in which Lucene's own clauses are cheaper runs those.
 */
public class RangeTreeSearcher extends IndexSearcher {
  private volatile @Nullable GroupedFields fields;

  /** Searches on the calling thread. */
  public RangeTreeSearcher(IndexReader reader) {
    super(reader);
  }

  /** Searches segments concurrently, as {@link IndexSearcher} does with an executor. */
  public RangeTreeSearcher(IndexReader reader, @Nullable Executor executor) {
    super(reader, executor);
  }

  /**
   * Rewrites as Lucene does, and fuses a query that is nothing but ranges. Any other is fused when
   * its weight is made, so that a highlighter finds the clauses that it knows.
   */
  @Override
  @SuppressWarnings("ReferenceEquality") // the same instance means that nothing was fused
  public Query rewrite(Query original) throws IOException {
    // Lucene's rewrite would take longer than a count.
    Query unscored =
        original instanceof ConstantScoreQuery
            ? fusion(Fusion.Reach.UNREWRITTEN).fuse(original, true)
            : original;
    if (unscored != original) {
      return super.rewrite(unscored);
    }
    // Where scores count, Lucene goes first: its rewrite decides how they are added up and rounded.
    Fusion bare = fusion(Fusion.Reach.BARE);
    return bare.fuse(super.rewrite(bare.restore(original)), true);
  }

  @Override
  public Weight createWeight(Query query, ScoreMode scoreMode, float boost) throws IOException {
    return super.createWeight(
        fusion(Fusion.Reach.ALL).fuse(query, scoreMode.needsScores()), scoreMode, boost);
  }

  private Fusion fusion(Fusion.Reach reach) throws IOException {
    GroupedFields known = fields;
    if (known == null) {
      known = IndexGroups.of(getIndexReader());
      fields = known;
    }
    return new Fusion(known, BoxQuery.UNOBSERVED, reach);
  }

  /**
   * The same fusion for a host that has its own searcher. The result keeps the clauses that it
   * replaced, and shows them to a {@link QueryVisitor} with the box as their parent.
   *
   * @param observer hears the routes of the boxes, as in {@link BoxQuery#observedBy}
   * @return the query itself if it has nothing to fuse
   */
  public static Query fuse(Query query, IndexReader reader, Consumer<Route> observer)
      throws IOException {
    Fusion fusion = new Fusion(IndexGroups.of(reader), observer, Fusion.Reach.ALL);
    return fusion.fuse(fusion.restore(query), true);
  }
}
