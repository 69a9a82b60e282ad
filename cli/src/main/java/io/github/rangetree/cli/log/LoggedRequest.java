package io.github.rangetree.cli.log;

import java.util.List;
import java.util.SortedSet;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/**
 * What one entry of a log asks for.
 *
 * @param query the hits
 * @param filtered the fields that the query names
 * @param total whether all hits are counted
 * @param size the hits that are listed
 * @param sort the field that orders them first, or null
 * @param descending whether from its greatest value down
 * @param aggregates what is counted or summed over all hits
 * @param subsets queries whose matches among the hits are counted
 */
public record LoggedRequest(
    Query query,
    SortedSet<String> filtered,
    boolean total,
    int size,
    @Nullable String sort,
    boolean descending,
    List<Aggregate> aggregates,
    List<Query> subsets) {
  /** What an aggregate does with a field's values. */
  public enum Kind {
    TERMS,
    BUCKETS,
    SUMS
  }

  /**
   * One aggregate.
   *
   * @param kind what it does
   * @param field to which field
   */
  public record Aggregate(Kind kind, String field) {}
}
