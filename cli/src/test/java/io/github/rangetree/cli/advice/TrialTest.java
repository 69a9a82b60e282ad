package io.github.rangetree.cli.advice;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.rangetree.cli.compare.Times;
import io.github.rangetree.cli.log.LoggedRequest;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.junit.jupiter.api.Test;

class TrialTest {
  private static final Footprint AB = filter("a", "b");
  private static final Footprint BC = filter("b", "c");
  private static final Footprint RARE = filter("x", "y");
  private static final Map<Footprint, Double> SHARES = Map.of(AB, 0.6, BC, 0.39, RARE, 0.01);

  private static Footprint filter(String... fields) {
    return new Footprint(
        new TreeSet<>(List.of(fields)), new TreeSet<>(), new TreeSet<>(), new TreeSet<>());
  }

  private static Trial trial(double disk, double gain, Footprint... patterns) {
    return new Trial(
        List.of(),
        disk,
        Stream.of(patterns)
            .collect(Collectors.toMap(pattern -> pattern, pattern -> new Times(gain, 1))));
  }

  @Test
  void theChoiceFollowsTheBudgetAndSkipsWhatDoesNotPay() {
    Trial first = trial(0.2, 30, AB);
    Trial second = trial(0.2, 30, BC);
    Trial shared = trial(0.3, 10, AB, BC);
    List<Trial> trials = List.of(first, second, shared, trial(0.2, 30, RARE));
    assertEquals(List.of(first, second), Trial.choose(trials, SHARES, 9));
    assertEquals(List.of(shared), Trial.choose(trials, SHARES, 0.35));
    assertEquals(List.of(first), Trial.choose(trials, SHARES, 0.25));
    assertEquals(List.of(), Trial.choose(trials, SHARES, 0.1));
    assertEquals(List.of(), Trial.choose(List.of(trial(0.01, 1.2, AB, BC)), SHARES, 9));
  }

  @Test
  void aLogOfEndlessPatternsKeepsItsFrequentOnesInBoundedMemory() {
    Workload workload = new Workload();
    for (int i = 0; i < 50_000; i++) {
      Footprint fields = i > 10_000 && i % 10 == 0 ? AB : filter("f" + i);
      workload.add(
          new LoggedRequest(
              new MatchAllDocsQuery(),
              fields.filtered(),
              true,
              0,
              null,
              false,
              List.of(),
              List.of()));
    }
    List<Workload.Alike> kept = workload.mostFrequent(Integer.MAX_VALUE);
    assertTrue(kept.size() <= 500 && kept.get(0).sample.size() == 16 && kept.get(0).count > 3900);
    assertEquals(AB, kept.get(0).footprint);
  }
}
