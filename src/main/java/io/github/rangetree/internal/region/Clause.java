package io.github.rangetree.internal.region;

import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.search.Query;

/**
 * The stock query that a condition was recognised in.
 *
 * @param query the query
 * @param pointBytes the width of the points that it may read, or zero if it reads none
 * @param docValues whether it may read doc values
 */
public record Clause(Query query, int pointBytes, boolean docValues) {
  /**
   * Whether a field has all that the query may read. Where it has not, the query matches nothing or
   * is refused, whatever the doc values say.
   */
  public boolean canRead(FieldInfo field) {
    return pointBytes == 0
        || (field.getPointDimensionCount() == 1 && field.getPointNumBytes() == pointBytes);
  }
}
