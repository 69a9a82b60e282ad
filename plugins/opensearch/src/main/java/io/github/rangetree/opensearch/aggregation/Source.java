package io.github.rangetree.opensearch.aggregation;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.host.breakdown.Domain;
import io.github.rangetree.internal.host.shard.GroupSettings;
import io.github.rangetree.internal.host.shard.Scale;
import org.jspecify.annotations.Nullable;
import org.opensearch.index.fielddata.SortedNumericDoubleValues;
import org.opensearch.index.mapper.MappedFieldType;
import org.opensearch.search.aggregations.support.CoreValuesSourceType;
import org.opensearch.search.aggregations.support.ValuesSource;
import org.opensearch.search.aggregations.support.ValuesSourceAggregationBuilder;
import org.opensearch.search.aggregations.support.ValuesSourceConfig;
import org.opensearch.search.internal.SearchContext;

/** A grouped field as one aggregation reads it. Its scale is null for a keyword. */
record Source(Dimension field, @Nullable Scale scale, ValuesSourceConfig config) {
  /** Null if anything comes between the field's doc values and the aggregation. */
  static @Nullable Source of(
      SearchContext search, Domain domain, ValuesSourceAggregationBuilder<?> builder) {
    if (builder.field() == null
        || builder.script() != null
        || builder.missing() != null
        || builder.userValueTypeHint() != null) {
      return null;
    }
    MappedFieldType type = search.mapperService().fieldType(builder.field());
    Dimension field = type == null || !type.hasDocValues() ? null : domain.field(type.name());
    if (type == null || field == null) {
      return null;
    }
    ValuesSourceConfig config =
        ValuesSourceConfig.resolve(
            search.getQueryShardContext(),
            null,
            builder.field(),
            null,
            null,
            builder.timeZone(),
            builder.format(),
            CoreValuesSourceType.NUMERIC);
    // A derived field of the request may take the name.
    if (config.fieldType() == null || config.fieldType().getClass() != type.getClass()) {
      return null;
    }
    if (config.getValuesSource() instanceof ValuesSource.Numeric numbers) {
      Scale scale =
          Scale.of(
              field,
              type.typeName(),
              search.searcher().getIndexReader().leaves().get(0).reader(),
              leaf -> {
                SortedNumericDoubleValues values = numbers.doubleValues(leaf);
                return values.advanceExact(0) ? values.nextValue() : Double.NaN;
              });
      return scale == null ? null : new Source(field, scale, config);
    }
    return config.getValuesSource() instanceof ValuesSource.Bytes.WithOrdinals
            && GroupSettings.ofType(type.name(), type.typeName()).contains(field)
        ? new Source(field, null, config)
        : null;
  }
}
