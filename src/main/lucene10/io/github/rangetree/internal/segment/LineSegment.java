package io.github.rangetree.internal.segment;

import org.apache.lucene.index.LeafReader;
import org.apache.lucene.search.Sort;
import org.jspecify.annotations.Nullable;

/** What a segment tells of itself in Lucene 10. */
final class LineSegment {
  private LineSegment() {}

  static @Nullable Sort sort(LeafReader segment) {
    return segment.getMetaData().sort();
  }

}
