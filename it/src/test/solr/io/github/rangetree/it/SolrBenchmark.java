package io.github.rangetree.it;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Unchanged requests over HTTP, with the filter cache on. It runs only when named: {@code
 * -Dit.test=SolrBenchmark}.
 */
class SolrBenchmark {
  @TempDir Path home;

  @Test
  void compareTwins() throws Exception {
    Random random = Shell.random();
    SolrProcess.writeConfig(
        home.resolve("plain/conf"), SolrProcess.config().replace("<updateLog/>", ""));
    SolrProcess.writeConfig(
        home.resolve("trees/conf"), SolrProcess.config("x_l,y_l").replace("<updateLog/>", ""));
    try (SolrProcess solr = new SolrProcess(home, true, "4g")) {
      Http http = solr.http;
      http.get("/admin/cores?action=CREATE&name=plain");
      for (int row = 0; row < TwinTimer.ROWS; row += 50_000) {
        StringJoiner docs = new StringJoiner(",", "[", "]");
        for (int id = row; id < Math.min(TwinTimer.ROWS, row + 50_000); id++) {
          docs.add(
              "{'id':'"
                  + id
                  + "','x_l':"
                  + random.nextInt(TwinTimer.RANGE)
                  + ",'y_l':"
                  + random.nextInt(TwinTimer.RANGE)
                  + "}");
        }
        http.post("/plain/update?overwrite=false", docs.toString());
      }
      http.get("/plain/update?optimize=true&maxSegments=5");
      // The twin gets the same segments, each rewritten with its tree.
      Files.createDirectories(home.resolve("trees/data"));
      Shell.run(home, "cp", "-r", "plain/data/index", "trees/data");
      http.get("/admin/cores?action=CREATE&name=trees");
      http.get("/trees/update?optimize=true&maxSegments=" + Integer.MAX_VALUE);
      TwinTimer.Request select =
          (twin, box) ->
              Http.at(
                  http.get(
                      "/"
                          + twin
                          + "/select?q=*:*&"
                          + SolrProcess.params(
                              List.of(
                                  "fq",
                                  "x_l:[" + box[0] + " TO " + box[1] + "]",
                                  "fq",
                                  "y_l:[" + box[2] + " TO " + box[3] + "]"))),
                  "response/numFound");
      TwinTimer.compare("new bounds", 60, share -> () -> TwinTimer.box(random, share), select);
      TwinTimer.compare("20 boxes that repeat", 200, share -> pool(random, share, false), select);
      TwinTimer.compare(
          "20 ranges per field, recombined", 200, share -> pool(random, share, true), select);
      assertTrue(SolrProcess.counter(http, "routes.tree") > 0);
      assertEquals(0, SolrProcess.counter(http, "routes.fallback"));
    }
  }

  /** The same pool in the warm-up and in the measured round. */
  private static Supplier<int[]> pool(Random random, double share, boolean recombine) {
    Random fixed = new Random(recombine ? 1 : 2);
    List<int[]> boxes = Stream.generate(() -> TwinTimer.box(fixed, share)).limit(20).toList();
    return () -> {
      int[] first = boxes.get(random.nextInt(20));
      int[] second = recombine ? boxes.get(random.nextInt(20)) : first;
      return new int[] {first[0], first[1], second[2], second[3]};
    };
  }
}
