package io.github.rangetree.internal.region;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.internal.value.Keys;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.lucene.document.SortedNumericDocValuesField;
import org.apache.lucene.search.IndexOrDocValuesQuery;
import org.apache.lucene.search.IndexSortSortedNumericDocValuesRangeQuery;
import org.apache.lucene.search.PointRangeQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/** The fields that have a tree in some segment of an index, and stock ranges on them. */
public final class GroupedFields {

  private static final Class<?> DOC_VALUES_RANGE =
      SortedNumericDocValuesField.newSlowRangeQuery("", 0, 1).getClass();
  private static final Pattern BOUNDS =
      Pattern.compile("(?s)(.*):\\[(-?\\d{1,19}) TO (-?\\d{1,19})]");

  private final Map<String, Dimension> fields = new HashMap<>();
  private final Set<FieldGroup> groups = new HashSet<>();

  /** Of two encodings for a field, the later group's counts. */
  public GroupedFields(List<FieldGroup> all) {
    for (FieldGroup group : all) {
      groups.add(group);
      group.dimensions().forEach(dimension -> fields.put(dimension.field(), dimension));
    }
  }

  /** Whether no segment has a tree. */
  public boolean isEmpty() {
    return groups.isEmpty();
  }

  /** The range that a stock query stands for, if it is one and its field is grouped. */
  public @Nullable Range recognise(Query query) {
    Query inner = query;
    if (inner instanceof IndexSortSortedNumericDocValuesRangeQuery sorted) {
      inner = sorted.getFallbackQuery();
    }
    boolean either = inner instanceof IndexOrDocValuesQuery;
    if (either) {
      inner = ((IndexOrDocValuesQuery) inner).getIndexQuery();
    }
    if (inner.getClass() == DOC_VALUES_RANGE) {
      return recogniseDocValues(inner, query);
    }
    if (!(inner instanceof PointRangeQuery points) || points.getNumDims() != 1) {
      return null;
    }
    Dimension field = fields.get(points.getField());
    if (field == null
        || !Keys.hasKey(field.encoding(), points.getLowerPoint())
        || !Keys.hasKey(field.encoding(), points.getUpperPoint())) {
      return null;
    }
    return new Range(
        field,
        Keys.ofPoint(points.getLowerPoint()),
        Keys.ofPoint(points.getUpperPoint()),
        new Clause(query, points.getBytesPerDim(), either));
  }

  /**
   * Whether Lucene's rewrite would leave the meaning of a recognised range as it is. Some versions
   * rewrite a doc-values range by the field's points, and a subclass may rewrite itself to
   * anything.
   */
  public static boolean needsNoRewrite(Range range) {
    Clause stock = range.stock();
    if (stock == null) {
      return true;
    }
    Query inner = stock.query();
    inner =
        inner instanceof IndexSortSortedNumericDocValuesRangeQuery sorted
            ? sorted.getFallbackQuery()
            : inner;
    inner = inner instanceof IndexOrDocValuesQuery either ? either.getIndexQuery() : inner;
    return stock.pointBytes() > 0
        && (!stock.docValues() || Keys.isOwnKey(range.dimension().encoding()))
        && inner.getClass().getName().startsWith("org.apache.lucene.");
  }

  /**
   * Only its text shows the bounds of a doc-values range, so the query is made again to be sure.
   */
  private @Nullable Range recogniseDocValues(Query range, Query stock) {
    Matcher text = BOUNDS.matcher(range.toString());
    Dimension field = text.matches() ? fields.get(text.group(1)) : null;
    if (field == null || !Keys.isOwnKey(field.encoding())) {
      return null;
    }
    long min = new BigInteger(text.group(2)).longValue();
    long max = new BigInteger(text.group(3)).longValue();
    return SortedNumericDocValuesField.newSlowRangeQuery(text.group(1), min, max).equals(range)
        ? new Range(field, min, max, new Clause(stock, 0, true))
        : null;
  }

  /** Whether some group has two of the ranges' fields, without which no tree would help. */
  public boolean shareAGroup(List<Range> ranges) {
    for (FieldGroup group : groups) {
      int shared = 0;
      for (Dimension dimension : group.dimensions()) {
        for (Range range : ranges) {
          if (range.field().equals(dimension.field())) {
            shared++;
            break;
          }
        }
      }
      if (shared >= 2) {
        return true;
      }
    }
    return false;
  }
}
