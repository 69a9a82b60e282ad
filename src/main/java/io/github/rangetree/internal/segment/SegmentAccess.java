package io.github.rangetree.internal.segment;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.codec.Agreement;
import io.github.rangetree.internal.codec.GroupTrees;
import io.github.rangetree.internal.codec.SegmentTrees;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FilterCodecReader;
import org.apache.lucene.index.FilterLeafReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.PointValues;
import org.apache.lucene.index.SegmentReader;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.jspecify.annotations.Nullable;

/**
 * Finds a segment's trees below any wrappers, and decides whether a tree describes what the outer
 * reader shows. Readers old and new share trees, so this is decided for each reader.
 */
public final class SegmentAccess {
  /** Wrappers whose iterators only check things. By name, as not all are in lucene-core. */
  private static final List<String> TRANSPARENT =
      List.of(
          "org.apache.lucene.index.ExitableDirectoryReader$",
          "org.opensearch.search.internal.ExitableDirectoryReader$",
          "org.apache.lucene.tests.index.AssertingLeafReader$");

  private final LeafReader outer;
  private final @Nullable SegmentReader segment;

  /** Looks through {@code outer}. */
  public SegmentAccess(LeafReader outer) {
    this.outer = outer;
    LeafReader inner = outer;
    for (LeafReader next = inner; next != null; next = delegate(inner)) {
      inner = next;
    }
    // A wrapper that renumbers or changes documents must not keep the segment's core cache key.
    IndexReader.CacheHelper core = outer.getCoreCacheHelper();
    this.segment =
        inner instanceof SegmentReader found
                && core != null
                && core.getKey() == found.getCoreCacheHelper().getKey()
            ? found
            : null;
  }

  private static @Nullable LeafReader delegate(LeafReader reader) {
    if (reader instanceof FilterLeafReader filter) {
      return filter.getDelegate();
    }
    return reader instanceof FilterCodecReader filter ? filter.getDelegate() : null;
  }

  /** The segment itself, or null if the outer reader does not show its documents as they are. */
  public @Nullable SegmentReader segment() {
    return segment;
  }

  /** All groups of the segment, if the field is in one and has not been updated. */
  public List<GroupTrees> groupsVia(String field) throws IOException {
    return segment == null
        ? List.of()
        : SegmentTrees.of(segment, segment.getFieldInfos().fieldInfo(field));
  }

  /** All groups of the segment. */
  public List<GroupTrees> allGroups() throws IOException {
    if (segment != null) {
      for (FieldInfo field : outer.getFieldInfos()) {
        List<GroupTrees> groups = groupsVia(field.name);
        if (!groups.isEmpty()) {
          return groups;
        }
      }
    }
    return List.of();
  }

  /** Why a tree must not answer for one of its dimensions, or null if it may. */
  public @Nullable String refusal(GroupTrees trees, int dim) throws IOException {
    Dimension dimension = trees.group().dimensions().get(dim);
    String name = dimension.field();
    String changed = refusal(name);
    return changed != null || trees.agrees(name, () -> agrees(dimension))
        ? changed
        : "the points and doc values of field \"" + name + "\" differ; check its encoding";
  }

  private boolean agrees(Dimension dimension) throws IOException {
    SegmentReader reader = Objects.requireNonNull(segment);
    FieldInfo field = reader.getFieldInfos().fieldInfo(dimension.field());
    return field == null
        || field.getPointDimensionCount() != 1
        || Agreement.ofPoints(
            reader.getPointValues(field.name),
            DocValues.getSortedNumeric(reader, field.name),
            dimension.encoding());
  }

  /** Why a field's doc values may differ from those that the trees were built on, or null. */
  public @Nullable String refusal(String name) throws IOException {
    FieldInfo field = Objects.requireNonNull(segment).getFieldInfos().fieldInfo(name);
    if (field != null && field.getDocValuesGen() != -1) {
      return updated(name);
    }
    return outer.equals(segment) || showsUnchanged(name, field)
        ? null
        : "a reader wrapper hides or changes field \"" + name + "\"";
  }

  /** The reason that a field with a doc-values update gives. */
  public static String updated(String field) {
    return "field \"" + field + "\" has had a doc-values update; a merge restores its tree";
  }

  private boolean showsUnchanged(String name, @Nullable FieldInfo field) throws IOException {
    FieldInfo shown = outer.getFieldInfos().fieldInfo(name);
    if (field == null || shown == null) {
      return field == null && shown == null;
    }
    if (shown.getDocValuesType() != field.getDocValuesType()) {
      return false;
    }
    boolean hasPoints = field.getPointDimensionCount() > 0;
    SortedNumericDocValues top = null;
    SortedNumericDocValues above = null;
    Class<?> pointsAbove = null;
    for (LeafReader layer = outer; layer != null; layer = delegate(layer)) {
      SortedNumericDocValues values = docValues(layer, field);
      PointValues points = hasPoints ? layer.getPointValues(name) : null;
      Class<?> pointsHere = points == null ? Void.class : points.getClass();
      if (values == null
          || (above != null && !passesOn(typeOf(above), typeOf(values)))
          || (pointsAbove != null && !passesOn(pointsAbove, pointsHere))) {
        return false;
      }
      top = top == null ? values : top;
      above = values;
      pointsAbove = pointsHere;
    }
    // This catches a wrapper that serves another field, and lets an expired time-out fire.
    return top != null && above != null && startAlike(top, above);
  }

  private static @Nullable SortedNumericDocValues docValues(LeafReader reader, FieldInfo field)
      throws IOException {
    if (field.getDocValuesType() != DocValuesType.NUMERIC) {
      return reader.getSortedNumericDocValues(field.name);
    }
    NumericDocValues values = reader.getNumericDocValues(field.name);
    return values == null ? null : DocValues.singleton(values);
  }

  private static Class<?> typeOf(SortedNumericDocValues values) {
    NumericDocValues single = DocValues.unwrapSingleton(values);
    return single == null ? values.getClass() : single.getClass();
  }

  private static boolean passesOn(Class<?> above, Class<?> below) {
    return above == below || TRANSPARENT.stream().anyMatch(above.getName()::startsWith);
  }

  private static boolean startAlike(SortedNumericDocValues first, SortedNumericDocValues second)
      throws IOException {
    int doc = first.nextDoc();
    return doc == second.nextDoc()
        && (doc == DocIdSetIterator.NO_MORE_DOCS || first.nextValue() == second.nextValue());
  }
}
