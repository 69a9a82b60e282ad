package io.github.rangetree.it;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Unchanged requests over HTTP, caches off. It runs only when named: {@code
 * -Dit.test=OpenSearchBenchmark}. {@code -Dbenchmark.rows} sets the size, and {@code
 * -Dbenchmark.cells} is a pattern to find in the names of the cells to run.
 */
class OpenSearchBenchmark {
  @TempDir Path folder;

  private static String query(int[] box) {
    return "'query':{'bool':{'filter':[{'range':{'x':{'gte':"
        + box[0]
        + ",'lte':"
        + box[1]
        + "}}},{'range':{'y':{'gte':"
        + box[2]
        + ",'lte':"
        + box[3]
        + "}}}]}}";
  }

  @Test
  void compareTwins() throws Exception {
    Random random = Shell.random();
    try (OpenSearchNode node = OpenSearchNode.cluster(folder, 1, "3g").get(0)) {
      Http http = node.http;
      http.call(
          "PUT",
          "/plain",
          "{'settings':{'number_of_replicas':0,'refresh_interval':-1,'translog.durability':'async','translog.flush_threshold_size':'4g','queries.cache.enabled':false,'requests.cache.enable':false},'mappings':{'properties':{'x':{'type':'long'},'y':{'type':'long'},'date':{'type':'date'}}}}");
      for (int row = 0; row < TwinTimer.ROWS; row += 20_000) {
        StringBuilder bulk = new StringBuilder();
        for (int i = row; i < Math.min(TwinTimer.ROWS, row + 20_000); i++) {
          bulk.append("{'index':{}}\n{'x':")
              .append(random.nextInt(TwinTimer.RANGE))
              .append(",'y':")
              .append(random.nextInt(TwinTimer.RANGE))
              .append(",'date':")
              .append(1_600_000_000_000L + 1000L * i)
              .append("}\n");
        }
        assertFalse(
            http.post("/plain/_bulk?filter_path=errors", bulk.toString())
                .get("errors")
                .getAsBoolean());
      }
      http.post("/plain/_flush", "");
      // A clone has the same segments, and each is then rewritten with its tree.
      http.call("PUT", "/plain/_block/write", "");
      http.post(
          "/plain/_clone/trees",
          "{'settings':{'index.rangetree.groups':'x,y','index.number_of_replicas':0}}");
      node.awaitGreen();
      http.post("/trees,plain/_forcemerge?max_num_segments=" + Integer.MAX_VALUE, "");
      http.post("/_refresh", "");
      System.out.println(
          http.send("GET", "/_cat/indices?h=index,docs.count,segments.count", "").body());
      DoubleFunction<Supplier<int[]>> boxes = share -> () -> TwinTimer.box(random, share);
      TwinTimer.compare(
          "count",
          100,
          boxes,
          (twin, box) -> http.post("/" + twin + "/_count", "{" + query(box) + "}").get("count"));
      TwinTimer.compare(
          "top 10 with the exact total",
          60,
          boxes,
          (twin, box) ->
              Http.at(
                  http.post(
                      "/" + twin + "/_search", "{'track_total_hits':true," + query(box) + "}"),
                  "hits/total"));
      TwinTimer.compare(
          "top 10 by a date in index order, ascending",
          new double[] {0.9},
          1000,
          boxes,
          (twin, box) ->
              http.post(
                  "/" + twin + "/_search?filter_path=hits.total,hits.hits.sort",
                  "{'sort':[{'date':'asc'}]," + query(box) + "}"));
      assertTrue(node.counter("trees", "fused") > 0);
      // The planner may leave the wide box to Lucene.
      assertTrue(
          System.getProperty("benchmark.cells") != null
              || node.counter("trees", "routes/tree") > 0);
      assertEquals(0, node.counter("trees", "routes/fallback"));
    }
  }
}
