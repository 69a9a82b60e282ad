package io.github.rangetree.solr;

import com.codahale.metrics.Counter;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.metrics.SolrMetricsContext;

/** A component with counters, in the metrics of Solr 9. */
abstract class LineComponent extends SearchComponent {
  private final Map<String, Counter> counters = new ConcurrentHashMap<>();

  @Override
  public void initializeMetrics(SolrMetricsContext parent, String scope) {
    super.initializeMetrics(parent, scope);
    for (String name : Report.counters()) {
      counters.put(name, solrMetricsContext.counter(name, Category.QUERY.toString(), "rangetree"));
    }
  }

  final void count(String name) {
    Counter counter = counters.get(name);
    if (counter != null) {
      counter.inc();
    }
  }
}
