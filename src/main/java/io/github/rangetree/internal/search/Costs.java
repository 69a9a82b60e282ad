package io.github.rangetree.internal.search;

import java.io.IOException;
import org.apache.lucene.index.FieldInfos;

/**
 * The planner's arithmetic, in rough nanoseconds as the benchmark measures them. Only their ratios
 * matter, and a wrong guess costs time, never correctness.
 */
final class Costs {
  /** Decoding one hit and putting it in doc order. */
  private static final double LIST_HIT = 3;

  /** Checking a document that lies far from the last one checked. */
  private static final double RANDOM_CHECK = 25;

  /** Finding a document in a narrow range, and checking it against the others. */
  private static final double LEAD_CHECK = 250;

  /** Finding a candidate of a rare term and checking it. */
  private static final double CANDIDATE_CHECK = 60;

  /** One step of intersecting sorted hits with another clause, the sorting included. */
  private static final double LEAPFROG = 20;

  /** Looking a candidate up in a bit set. */
  private static final double PROBE = 5;

  /** The documents of a new bit set that are cleared in a nanosecond. */
  private static final double DOCS_CLEARED = 200;

  /** Checking the next document. */
  private static final double SCAN_CHECK = 6;

  /** Checking a document that has very many values. */
  static final double OVERFLOW_CHECK = 100;

  /** What Lucene spends on a range clause before the first hit. */
  private static final double CLAUSE_SETUP = 4000;

  /** Turning two bounds into ranks. */
  private static final double ROOT_SEARCH = 500;

  /** The hits that {@code IndexSearcher.search(query, n)} counts before it stops. */
  private static final double EARLY_HITS = 1000;

  private Costs() {}

  /** Whether Lucene's conjunction, led by the narrowest field's points, beats the tree. */
  static boolean narrowRangeWins(TreeBox box, boolean listing) {
    double setup = CLAUSE_SETUP * box.ranges().size();
    double tree = box.expectedWork() + (listing ? LIST_HIT * box.expectedHits() : 0);
    if (tree <= setup) {
      return false;
    }
    FieldInfos fields = box.reader().getFieldInfos();
    for (Range range : box.ranges()) {
      if (setup + LEAD_CHECK * box.width(range) < tree
          && StockRanges.hasPoints(range, fields.fieldInfo(range.field()))) {
        return true;
      }
    }
    return false;
  }

  /** Whether checking another clause's candidates beats listing the box. */
  static boolean candidatesWin(TreeBox box, long candidates) {
    int maxDoc = box.reader().maxDoc();
    return checking(candidates, maxDoc) * DocRun.of(box).length() / maxDoc < tree(box);
  }

  /** Finding and listing a box's hits. */
  private static double tree(TreeBox box) {
    return box.expectedWork() + listing(box.expectedHits());
  }

  /**
   * The hits, plus the candidates that could be checked in the time of the descent, so that Lucene
   * lets the cheaper side lead.
   */
  static long asLead(TreeBox box) {
    int maxDoc = box.reader().maxDoc();
    long hits = box.expectedHits();
    // A clause with up to three times the hits had better lead too, and look its candidates up.
    long probed = Math.max(hits, Math.min(3 * hits, maxDoc / 32));
    return Math.min(maxDoc, probed + (long) (box.expectedWork() / CANDIDATE_CHECK));
  }

  /** Whether looking candidates up in a bit set of the hits beats stepping through both in turn. */
  static boolean probingWins(TreeBox box, long candidates) {
    int maxDoc = box.reader().maxDoc();
    return candidates < maxDoc / 32
        && maxDoc / DOCS_CLEARED + PROBE * candidates
            < LEAPFROG * Math.min(candidates, box.expectedHits());
  }

  /** Checking another clause's candidates against doc values. */
  static double checking(long candidates, int maxDoc) {
    return candidates * (candidates > maxDoc / 16 ? 2 * SCAN_CHECK : RANDOM_CHECK);
  }

  /** Whether so many descents beat reading a value of every hit. */
  static boolean describingWins(TreeBox box, long descents) throws IOException {
    double work = descents * (box.expectedWork() + ROOT_SEARCH);
    if (visiting(box, box.expectedHits()) > work) {
      return true;
    }
    // Correlated fields can have far more hits than expected, and one count is cheap beside many.
    TreeBox.Located single = box.single();
    return single != null && visiting(box, single.tree().count(single.ranks())) > work;
  }

  private static double visiting(TreeBox box, long hits) {
    return listing(hits) + checking(hits, box.reader().maxDoc());
  }

  /** Listing hits from the tree. */
  static double listing(long hits) {
    return hits * LIST_HIT;
  }

  /**
   * How many documents to check one by one for a search that may stop early. It is none unless they
   * are likely to be enough, and they add at most half to the tree's time if they are not.
   */
  static int scanBudget(TreeBox box) {
    long hits = box.expectedHits();
    double budget = tree(box) / 2 / SCAN_CHECK;
    double needed = Math.min(1, EARLY_HITS / Math.max(1, hits)) * DocRun.of(box).length();
    return needed < budget ? (int) Math.min(budget, 2 * needed) : 0;
  }
}
