package io.github.rangetree.internal.host.breakdown;

import io.github.rangetree.Dimension;
import java.io.IOException;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;

/** A way to put documents into buckets. A bucket is known by its label. */
public sealed interface Split {
  /**
   * One bucket for each label that a function gives the keys of a field.
   *
   * @param label never falls as the key rises, except at a break
   * @param nextBreak the first break after a key, or {@code Long.MAX_VALUE}
   */
  record Steps(Dimension field, LongUnaryOperator label, LongUnaryOperator nextBreak)
      implements Split {
    /** For labels that never fall. */
    public Steps(Dimension field, LongUnaryOperator label) {
      this(field, label, key -> Long.MAX_VALUE);
    }
  }

  /** One bucket for each value of a field. */
  record Terms(Dimension field, Labels labels) implements Split {}

  /** Makes the keys of all segments comparable, which the ordinals of a keyword are not. */
  interface Labels {
    /** Each key is its own label. */
    Labels KEYS = leaf -> LongUnaryOperator.identity();

    /** The label of each key of a segment. */
    LongUnaryOperator of(LeafReaderContext leaf) throws IOException;
  }

  /** Ranges of keys, which may overlap. The label is a range's place among them. */
  record Ranges(Dimension field, List<Keyed> ranges) implements Split {}

  /** The keys from {@code min} to {@code max}. */
  record Keyed(long min, long max) {}

  /** Rewritten stock queries. The label is a query's place among them. */
  record Filters(List<Query> filters) implements Split {
    /** With a last bucket for the documents that are in no other. */
    public Filters withOthers() {
      BooleanQuery.Builder others = new BooleanQuery.Builder();
      others.add(new MatchAllDocsQuery(), Occur.FILTER);
      filters.forEach(filter -> others.add(filter, Occur.MUST_NOT));
      return new Filters(Stream.concat(filters.stream(), Stream.of(others.build())).toList());
    }
  }
}
