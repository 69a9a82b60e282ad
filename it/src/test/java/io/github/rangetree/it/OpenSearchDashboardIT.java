package io.github.rangetree.it;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Dashboards' requests on OpenSearch. */
class OpenSearchDashboardIT {
  private static final String CONCURRENT = "search.concurrent_segment_search.";

  @TempDir static Path folder;
  private static List<OpenSearchNode> cluster = List.of();

  @BeforeAll
  static void start() throws Exception {
    cluster = OpenSearchNode.cluster(folder, 2, "512m");
  }

  @AfterAll
  static void stop() {
    cluster.forEach(OpenSearchNode::close);
  }

  @Nested
  class Requests extends DashboardTwins {
    Requests() {
      super(cluster, "{'type':'scaled_float','scaling_factor':100}");
    }

    @Override
    void searchConcurrently(boolean on) throws Exception {
      http.call(
          "PUT",
          "/board,twin/_settings",
          "{'index."
              + CONCURRENT
              + "mode':"
              + (on ? "'all'" : "null")
              + ",'index.search.concurrent.max_slice_count':"
              + (on ? 4 : 1)
              + "}");
      http.call("PUT", "/_cluster/settings", "{'persistent':{'" + CONCURRENT + "*':null}}");
    }

    @Test
    void aSegmentInPartitionsIsAnsweredOnce() throws Exception {
      assumeTrue(Shell.LINE.equals("lucene10"), "OpenSearch 2 cuts no segment");
      searchConcurrently(true);
      http.call(
          "PUT",
          "/_cluster/settings",
          "{'persistent':{'"
              + CONCURRENT
              + "partition_strategy':'force','"
              + CONCURRENT
              + "partition_min_segment_size':1000}}");
      String sum = "{'size':0,'track_total_hits':true,'aggs':{'sum':{'sum':{'field':'price'}}}}";
      sameCounting("answered/sum", "_some/_search", sum);
      sameCounting(
          "answered/sort",
          "_some/_search",
          sum.replace("'size':0", "'size':5,'sort':['time','id']"));
      compare(30, true);
    }
  }
}
