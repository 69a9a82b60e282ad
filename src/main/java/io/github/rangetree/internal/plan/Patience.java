package io.github.rangetree.internal.plan;

/** Decides when a search that checks documents one by one had better list the box after all. */
public final class Patience {
  private final Outlook box;
  private final int runStart;
  private final int step;
  private int left;
  private int covered;

  /** Allows {@code budget} checks before each look at how far they have come. */
  public Patience(Outlook box, int runStart, int budget) {
    this.box = box;
    this.runStart = runStart;
    this.step = budget;
    this.left = budget;
  }

  /** Whether to check this document too. The caller stops asking after the first no. */
  public boolean allows(int doc) {
    if (left-- > 0) {
      return true;
    }
    int before = covered;
    covered = doc - runStart;
    left = step;
    return step > 0 && !Costs.listingWins(box, step, before, covered);
  }
}
