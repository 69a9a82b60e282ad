package io.github.rangetree.internal.plan;

import java.util.List;

/**
 * What is known of a box in one segment before any descent.
 *
 * @param maxDoc the segment's documents
 * @param run the documents among which the hits lie
 * @param hits the hits, if the fields were independent
 * @param listed the ids that listing reads: the hits, or all others if those are fewer
 * @param descent rough nanoseconds to find the hits
 * @param clauses what Lucene would intersect instead
 * @param wordwise whether this Lucene intersects dense clauses a word at a time
 */
public record Outlook(
    int maxDoc,
    int run,
    long hits,
    long listed,
    double descent,
    List<Width> clauses,
    boolean wordwise) {
  /**
   * One of Lucene's clauses.
   *
   * @param matches the documents that it matches by itself
   * @param indexed the ids that its index reads for that, or -1 if it has none
   * @param docValues whether it can check a candidate without the index
   */
  public record Width(long matches, long indexed, boolean docValues) {}
}
