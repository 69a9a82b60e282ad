package io.github.rangetree.internal.codec;

import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.SegmentReader;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** A segment's trees, dressed as empty doc values so that they pass through Lucene's producers. */
public final class SegmentTrees extends BinaryDocValues {
  private final List<GroupTrees> groups;

  SegmentTrees(List<GroupTrees> groups) {
    this.groups = groups;
  }

  /** The trees that were written with a field; none if its doc values were updated since. */
  public static List<GroupTrees> of(SegmentReader segment, @Nullable FieldInfo field)
      throws IOException {
    if (field == null
        || field.getDocValuesGen() != -1
        || field.getDocValuesType() == DocValuesType.BINARY
        || !SegmentGroups.isRouted(field)) {
      return List.of();
    }
    return segment.getDocValuesReader().getBinary(field) instanceof SegmentTrees trees
        ? trees.groups
        : List.of();
  }

  @Override
  public BytesRef binaryValue() {
    throw new IllegalStateException("no document has a value");
  }

  @Override
  public boolean advanceExact(int target) {
    return false;
  }

  @Override
  public int docID() {
    return NO_MORE_DOCS;
  }

  @Override
  public int nextDoc() {
    return NO_MORE_DOCS;
  }

  @Override
  public int advance(int target) {
    return NO_MORE_DOCS;
  }

  @Override
  public long cost() {
    return 0;
  }
}
