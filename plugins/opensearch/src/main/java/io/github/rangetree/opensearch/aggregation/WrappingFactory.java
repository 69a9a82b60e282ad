package io.github.rangetree.opensearch.aggregation;

import java.io.IOException;
import java.util.Collections;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.opensearch.search.aggregations.AggregationBuilder;
import org.opensearch.search.aggregations.AggregatorFactories;
import org.opensearch.search.aggregations.AggregatorFactory;
import org.opensearch.search.internal.SearchContext;

/** Takes the place of a stock factory, and is that in all but what it creates. */
abstract class WrappingFactory extends AggregatorFactory {
  final AggregatorFactory stock;

  WrappingFactory(AggregatorFactory stock, AggregationBuilder builder, SearchContext search)
      throws IOException {
    super(
        stock.name(),
        search.getQueryShardContext(),
        stock.getParent(),
        AggregatorFactories.builder(),
        metadata(builder));
    this.stock = stock;
  }

  /** The response tells empty metadata from none, for which the builder gives the shared map. */
  @SuppressWarnings("ReferenceEquality")
  private static @Nullable Map<String, Object> metadata(AggregationBuilder builder) {
    Map<String, Object> metadata = builder.getMetadata();
    return metadata == Collections.<String, Object>emptyMap() ? null : metadata;
  }

  @Override
  public AggregatorFactories getSubFactories() {
    return stock.getSubFactories();
  }
}
