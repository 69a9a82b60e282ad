package io.github.rangetree.cli.advice;

import io.github.rangetree.cli.compare.Times;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What some groups did on the sample.
 *
 * @param groups the groups
 * @param disk their bytes, as a share of the index without trees
 * @param times for each pattern that they may serve
 */
record Trial(List<Proposal> groups, double disk, Map<Footprint, Times> times) {
  /** A smaller gain may be the machine's noise. */
  static final double LEAST_GAIN = 1.25;

  /**
   * What a group must earn, and what twice the disk must, in doublings of every request's speed.
   */
  private static final double PRICE_OF_A_GROUP = 0.02;

  private static final double PRICE_OF_DISK = 0.5;

  /** The speed-up of a pattern; one if it is not served. */
  double gain(Footprint pattern) {
    Times measured = times.get(pattern);
    return measured != null && measured.speedUp() >= LEAST_GAIN ? measured.speedUp() : 1;
  }

  /**
   * The trials that together earn most within a budget, which may be none.
   *
   * @param shares each pattern's share of the requests
   */
  static List<Trial> choose(List<Trial> trials, Map<Footprint, Double> shares, double budget) {
    List<Trial> best = List.of();
    double most = 0;
    for (int set = 1; set < 1 << trials.size(); set++) {
      int members = set;
      List<Trial> some =
          IntStream.range(0, trials.size())
              .filter(i -> (members >> i & 1) == 1)
              .mapToObj(trials::get)
              .toList();
      double disk = some.stream().mapToDouble(Trial::disk).sum();
      double earned = -PRICE_OF_A_GROUP * some.size() - PRICE_OF_DISK * disk;
      for (Map.Entry<Footprint, Double> pattern : shares.entrySet()) {
        double gain =
            some.stream().mapToDouble(trial -> trial.gain(pattern.getKey())).max().orElseThrow();
        earned += pattern.getValue() * Math.log(gain) / Math.log(2);
      }
      if (disk <= budget && earned > most) {
        most = earned;
        best = some;
      }
    }
    return best;
  }
}
