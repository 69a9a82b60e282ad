package io.github.rangetree.cli.advice;

import io.github.rangetree.cli.log.LoggedRequest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** The frequent patterns of a log, each with a random sample of its requests, in bounded memory. */
final class Workload {
  private static final int MAX_PATTERNS = 500;
  private static final int SAMPLE = 16;

  /** The requests with one footprint. */
  static final class Alike {
    final Footprint footprint;
    final List<LoggedRequest> sample = new ArrayList<>();
    long count;

    Alike(Footprint footprint) {
      this.footprint = footprint;
    }
  }

  private final Map<Footprint, Alike> patterns = new LinkedHashMap<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private long requests;

  void add(LoggedRequest request) {
    requests++;
    Footprint footprint = Footprint.of(request);
    if (patterns.size() == MAX_PATTERNS && !patterns.containsKey(footprint)) {
      List<Alike> kept = mostFrequent(MAX_PATTERNS / 2);
      patterns.clear();
      kept.forEach(alike -> patterns.put(alike.footprint, alike));
    }
    Alike alike = patterns.computeIfAbsent(footprint, Alike::new);
    long place = random.nextLong(++alike.count);
    if (alike.sample.size() < SAMPLE) {
      alike.sample.add(request);
    } else if (place < SAMPLE) {
      alike.sample.set((int) place, request);
    }
  }

  long requests() {
    return requests;
  }

  List<Alike> mostFrequent(int most) {
    return patterns.values().stream()
        .sorted(Comparator.comparingLong(alike -> -alike.count))
        .limit(most)
        .toList();
  }
}
