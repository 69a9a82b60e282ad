package io.github.rangetree.internal.plan;

import io.github.rangetree.Route;
import org.jspecify.annotations.Nullable;

/**
 * The planner's arithmetic, in rough nanoseconds as the benchmark measures them. Only their ratios
 * matter, and a wrong guess costs time, never correctness.
 *
 * <p>A <i>lead</i> is the number of candidates that the query's other clauses offer, or {@link
 * #NO_LEAD}.
 */
public final class Costs {
  /** The lead of a box that stands alone. */
  public static final long NO_LEAD = Long.MAX_VALUE;

  /** Checking a document that has very many values. */
  public static final double OVERFLOW_CHECK = 100;

  /** Decoding one hit and putting it in doc order. */
  private static final double LIST_HIT = 2.3;

  /** The same for a BKD tree. */
  private static final double INDEX_HIT = 1.1;

  /** Checking a document that lies far from the last one checked. */
  private static final double RANDOM_CHECK = 25;

  /** The same in a search that skips, whose steps the processor cannot foresee. */
  private static final double SKIPPING_CHECK = 40;

  /** Checking the next document. */
  private static final double SCAN_CHECK = 6;

  /** Finding a document in a narrow range, and checking it against the others. */
  private static final double LEAD_CHECK = 250;

  /** Finding a candidate of a rare term and checking it. */
  private static final double CANDIDATE_CHECK = 60;

  /** One step of intersecting sorted hits with another clause, the sorting included. */
  private static final double LEAPFROG = 20;

  /** Looking a candidate up in a bit set. */
  private static final double PROBE = 5;

  /** The documents of a bit set that are cleared or intersected in a nanosecond. */
  private static final double DOCS_PER_NANO = 200;

  /** What Lucene spends on a range clause before the first hit. */
  private static final double CLAUSE_SETUP = 4000;

  /** The same for a term. */
  private static final double TERM_SETUP = 1000;

  /** One step through postings. */
  private static final double POSTING = 1;

  /** The same where dense clauses are intersected a word at a time. */
  private static final double DENSE_POSTING = 0.3;

  /** The hits that {@code IndexSearcher.search(query, n)} counts before it skips or stops. */
  private static final double EARLY_HITS = 1000;

  /** A search that may skip first checks documents for this share of the listing's time. */
  private static final double PATIENCE = 0.125;

  /** Lucene checks a clause's doc values if it matches this many times more than the lead. */
  private static final int DOC_VALUES_RATIO = 8;

  private Costs() {}

  /** Whether Lucene's conjunction, led by the narrowest field's points, beats the tree. */
  public static boolean narrowRangeWins(Outlook box, boolean listing) {
    double setup = setup(box);
    double tree = listing ? tree(box) : box.descent();
    for (Outlook.Width clause : box.clauses()) {
      double each = clause.access() == Outlook.Access.STEPS ? CANDIDATE_CHECK : LEAD_CHECK;
      if (clause.leads() && setup + each * clause.matches() < tree) {
        return true;
      }
    }
    return false;
  }

  private static double setup(Outlook box) {
    double setup = 0;
    for (Outlook.Width clause : box.clauses()) {
      setup += clause.access() == Outlook.Access.STEPS ? TERM_SETUP : CLAUSE_SETUP;
    }
    return setup;
  }

  /** Whether so much work in a tree is more than any of Lucene's plans starts with. */
  static boolean isDear(double nanos) {
    return nanos > CLAUSE_SETUP;
  }

  /** The route by which Lucene's own clauses do as well as we can, or null if we do better. */
  public static @Nullable Route stepAside(Outlook box, long lead, Demand demand) {
    if (narrowRangeWins(box, true)) {
      return Route.NARROW_RANGE;
    }
    long candidates = candidates(box, lead);
    double listing = LIST_HIT * box.listed() * (demand == Demand.ALL ? 1 : 1 + PATIENCE);
    double checking =
        checking(box, candidates)
            * (demand == Demand.FIRST ? earlyChecks(box, lead) / (candidates + 1.0) : 1);
    long first = candidates;
    for (Outlook.Width clause : box.clauses()) {
      first = clause.leads() ? Math.min(first, clause.matches()) : first;
    }
    double setup = setup(box);
    double reading = 0;
    int read = 0;
    int stepped = 0;
    for (Outlook.Width clause : box.clauses()) {
      if (clause.access() == Outlook.Access.STEPS) {
        stepped++;
      } else if (clause.access() == Outlook.Access.READS
          || (clause.access() == Outlook.Access.EITHER
              && clause.matches() / DOC_VALUES_RATIO <= first)) {
        reading += INDEX_HIT * clause.indexed() + box.maxDoc() / DOCS_PER_NANO;
        read++;
      }
    }
    if (read == 0 && lead < box.maxDoc() && lead <= first) {
      if (demand == Demand.SOME && box.hits() > box.run() / 2 && checking >= 4 * setup) {
        // A search that skips would never gain from a list that leaves out so little.
        return Route.CANDIDATES;
      }
      // Lucene would check the candidates as we would, after a setup that only a short search
      // feels.
      return demand == Demand.FIRST || checking < 4 * setup || box.descent() + listing < checking
          ? null
          : Route.CANDIDATES;
    }
    boolean dense = box.wordwise() && first >= box.maxDoc() / 32;
    double walking = read + stepped < box.clauses().size() ? checking(first, box.maxDoc()) : 0;
    if (stepped > 0) {
      walking +=
          first
              * (dense ? DENSE_POSTING * stepped : read + stepped > 1 ? PROBE * stepped : POSTING);
    } else if (read > 1 && demand == Demand.ALL && !dense) {
      walking += PROBE * first;
    }
    if (read == 0 && demand == Demand.FIRST) {
      walking *= Math.min(1, EARLY_HITS / Math.max(1, box.hits()));
    }
    return Math.min(listing, checking) < setup + reading + walking ? null : Route.NARROW_RANGE;
  }

  /** The checks that take as long as listing. */
  private static double affordable(Outlook box, long lead) {
    return tree(box) / (lead < box.maxDoc() / 4 ? RANDOM_CHECK : SCAN_CHECK);
  }

  /** The checks from one later look at a search's progress to the next. */
  static int checksPerLook(Outlook box, long lead) {
    return (int) Math.max(64, PATIENCE * affordable(box, lead));
  }

  /** The checks that take some times as long as a count. */
  static int checksPerCount(Outlook box) {
    return (int) Math.min(Integer.MAX_VALUE, 64 + 4 * box.descent() / SCAN_CHECK);
  }

  /** How many documents to check in search of the first few hits, before listing them all. */
  static long checksForFirst(int wanted, int run, long hits, double descent) {
    double affordable = (descent + LIST_HIT * hits) / (2 * SCAN_CHECK);
    double expected = (double) wanted * run / hits;
    // Hits that do not come as expected are bunched, as a window of time is, and may lie anywhere.
    return expected < affordable ? (long) Math.min(2 * affordable, 8 * expected + 256) : 0;
  }

  /** Whether it is worth asking the other clauses for their lead before deciding. */
  public static boolean leadMatters(Outlook box) {
    return isDear(tree(box));
  }

  /** Whether checking every candidate beats listing the box. */
  public static boolean candidatesWin(Outlook box, long lead) {
    return checking(box, candidates(box, lead)) < tree(box);
  }

  private static long candidates(Outlook box, long lead) {
    return Math.min(lead, box.maxDoc());
  }

  /** Checking those of some evenly spread candidates that lie in the box's run. */
  private static double checking(Outlook box, long candidates) {
    return checking(candidates, box.maxDoc()) * box.run() / box.maxDoc();
  }

  private static double checking(long candidates, int maxDoc) {
    return candidates * (candidates > maxDoc / 16 ? 2 * SCAN_CHECK : RANDOM_CHECK);
  }

  /** Finding and listing a box's hits. */
  private static double tree(Outlook box) {
    return box.descent() + LIST_HIT * box.listed();
  }

  /**
   * The hits, plus the candidates that could be checked in the time of the descent, so that Lucene
   * lets the cheaper side lead.
   */
  public static long asLead(Outlook box) {
    // A clause with up to three times the hits had better lead too, and look its candidates up.
    long probed = Math.max(box.hits(), Math.min(3 * box.hits(), box.maxDoc() / 32));
    return Math.min(box.maxDoc(), probed + (long) (box.descent() / CANDIDATE_CHECK));
  }

  /** Whether looking candidates up in a bit set of the hits beats stepping through both in turn. */
  public static boolean probingWins(Outlook box, long lead) {
    return lead < box.maxDoc() / 32
        && box.maxDoc() / DOCS_PER_NANO + PROBE * lead < LEAPFROG * Math.min(lead, box.hits());
  }

  /** Listing so many hits and reading a value of each. */
  static double visiting(long hits, int maxDoc) {
    return LIST_HIT * hits + checking(hits, maxDoc) * 0.75;
  }

  /** The candidates that are checked before a search has the hits that let it skip or stop. */
  private static long earlyChecks(Outlook box, long lead) {
    return (long)
        Math.min((double) candidates(box, lead), EARLY_HITS * box.run() / Math.max(1, box.hits()));
  }

  /**
   * How many documents to check one by one, for a search that may skip or stop, before thinking of
   * listing the box. It is none unless they are likely to bring the search that far.
   *
   * @param docBase the documents of earlier segments, which have brought it some of the way
   */
  public static int patience(Outlook box, long lead, int docBase) {

    double earlier = (double) docBase / box.maxDoc() * candidates(box, lead);
    double wanted = EARLY_HITS * box.run() / Math.max(1, box.hits());
    // A segment with few hits is cheap to list, whatever came before.
    boolean dense = box.hits() > box.run() / 16;
    double needed = dense && earlier > wanted ? 0 : (double) earlyChecks(box, lead);
    double affordable = affordable(box, lead);
    return needed >= affordable / 2
        ? 0
        : (int) Math.max(PATIENCE * affordable, Math.min(affordable / 2, 4.0 * needed));
  }

  /**
   * Whether listing beats going on, after so many checks have led from one place in the run to
   * another.
   */
  public static boolean listingWins(Outlook box, int checks, int from, int to) {
    double rate = (double) checks / Math.max(1, to - from);
    double rest = rate * (box.run() - to) * (rate > 1.0 / 16 ? 2 * SCAN_CHECK : SKIPPING_CHECK);
    // A search skips least at its start.
    return rest > (from == 0 ? 4 : 1) * tree(box);
  }
}
