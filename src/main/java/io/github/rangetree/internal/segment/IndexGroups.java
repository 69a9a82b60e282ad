package io.github.rangetree.internal.segment;

import io.github.rangetree.FieldGroup;
import io.github.rangetree.internal.codec.GroupTrees;
import io.github.rangetree.internal.region.GroupedFields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;

/** Finds the groups of a whole index. */
public final class IndexGroups {
  private IndexGroups() {}

  /** The fields that have a tree in some segment. */
  public static GroupedFields of(IndexReader reader) throws IOException {
    List<FieldGroup> groups = new ArrayList<>();
    for (LeafReaderContext leaf : reader.leaves()) {
      for (GroupTrees trees : SegmentAccess.of(leaf.reader()).allGroups()) {
        groups.add(trees.group());
      }
    }
    return new GroupedFields(groups);
  }
}
