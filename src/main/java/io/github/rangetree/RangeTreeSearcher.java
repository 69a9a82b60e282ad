package io.github.rangetree;

import io.github.rangetree.internal.search.GroupedFields;
import java.io.IOException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/**
 * A searcher that answers stock range conjunctions from range trees, with no query changed.
 *
 * <p>It fuses the required range clauses on grouped fields into one {@link BoxQuery}: those of
 * {@code LongField}, {@code LongPoint} and their siblings, {@code IndexOrDocValuesQuery} over them,
 * doc-values ranges, and other box queries. Hits and scores stay exactly as they were.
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

  @Override
  @SuppressWarnings("ReferenceEquality") // the same instance means that nothing was fused
  public Query rewrite(Query original) throws IOException {
    GroupedFields known = fields;
    if (known == null) {
      known = GroupedFields.of(getIndexReader());
      fields = known;
    }
    Query unscored =
        original instanceof ConstantScoreQuery
            ? fuse(original, known, BoxQuery.UNOBSERVED)
            : original;
    if (unscored != original) {
      return super.rewrite(unscored);
    }
    // Where scores count, Lucene goes first: its rewrite decides how they are added up and rounded.
    return fuse(super.rewrite(original), known, BoxQuery.UNOBSERVED);
  }

  /**
   * The same fusion for a host that has its own searcher. Give it a query that the searcher has
   * rewritten, to keep scores equal to the last bit.
   *
   * @param observer hears the routes of the boxes, as in {@link BoxQuery#observedBy}
   * @return the query itself if it has nothing to fuse
   */
  public static Query fuse(Query query, IndexReader reader, Consumer<Route> observer)
      throws IOException {
    return fuse(query, GroupedFields.of(reader), observer);
  }

  private static Query fuse(Query query, GroupedFields fields, Consumer<Route> observer) {
    return fields.isEmpty() ? query : new Fusion(fields, observer).fuse(query, 1);
  }
}
