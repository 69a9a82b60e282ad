package io.github.rangetree.solr;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.LongCounter;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.metrics.SolrMetricsContext;

/** A component with counters, in the metrics of Solr 10. */
abstract class LineComponent extends SearchComponent {
  private final Map<String, Runnable> counters = new ConcurrentHashMap<>();

  @Override
  public void initializeMetrics(SolrMetricsContext parent, Attributes attributes) {
    super.initializeMetrics(parent, attributes);
    LongCounter counter =
        solrMetricsContext.longCounter("solr_core_rangetree", "What range trees have done");
    for (String name : Report.counters()) {
      Attributes own = attributes.toBuilder().put("event", name).build();
      counters.put(name, () -> counter.add(1, own));
    }
  }

  final void count(String name) {
    Runnable counter = counters.get(name);
    if (counter != null) {
      counter.run();
    }
  }
}
