package io.github.rangetree.facet;

import io.github.rangetree.BoxAggregates;
import io.github.rangetree.Bucket;
import io.github.rangetree.Buckets;
import io.github.rangetree.Dimension;
import io.github.rangetree.Interval;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.facet.FacetResult;
import org.apache.lucene.facet.LabelAndValue;

/**
 * The counts of one facet.
 *
 * @param all every child, in the facet's own order
 * @param best those with a hit, the most frequent first
 * @param documents the hits that are in some child
 */
record Counted(List<LabelAndValue> all, List<LabelAndValue> best, int documents) {
  static Counted ofTerms(BoxAggregates hits, Dimension field) throws IOException {
    List<LabelAndValue> best =
        hits.terms(field, Integer.MAX_VALUE).stream()
            .map(term -> new LabelAndValue(term.text(), term.count()))
            .toList();
    return new Counted(best, best, hits.count() - hits.missing(field));
  }

  static Counted ofRanges(
      BoxAggregates hits,
      Dimension field,
      List<String> labels,
      List<Interval> ranges,
      int documents)
      throws IOException {
    List<Bucket> buckets = hits.histogram(field, Buckets.ofRanges(ranges));
    List<LabelAndValue> all =
        IntStream.range(0, labels.size())
            .mapToObj(i -> new LabelAndValue(labels.get(i), buckets.get(i).count()))
            .toList();
    Comparator<LabelAndValue> order =
        Comparator.<LabelAndValue>comparingInt(child -> -child.value.intValue())
            .thenComparing(child -> child.label);
    return new Counted(
        all,
        all.stream().filter(child -> child.value.intValue() > 0).sorted(order).toList(),
        documents);
  }

  FacetResult top(String name, int size) {
    return result(name, best.subList(0, Math.min(size, best.size())), best.size());
  }

  FacetResult result(String name, List<LabelAndValue> children, int childCount) {
    return new FacetResult(
        name, new String[0], documents, children.toArray(LabelAndValue[]::new), childCount);
  }
}
