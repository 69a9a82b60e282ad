package io.github.rangetree.internal.host;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.region.GroupedFields;
import io.github.rangetree.internal.region.RegionReader;
import io.github.rangetree.internal.segment.IndexGroups;
import io.github.rangetree.internal.value.Keys;
import java.io.IOException;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.search.Query;

/** Reads the stock filters that a host has parsed. */
public final class StockFilters {
  private final GroupedFields fields;

  /** For the groups of an index. */
  public StockFilters(IndexReader reader) throws IOException {
    fields = IndexGroups.of(reader);
  }

  /** Whether a filter could be part of a box. */
  public boolean mayJoinABox(Query filter) {
    return new RegionReader(fields, own -> null).read(filter) != null;
  }

  /** The number that a bound of a point query stands for. */
  public static Number bound(Dimension field, byte[] point) {
    return Keys.toNumber(field.encoding(), Keys.ofPoint(point));
  }
}
