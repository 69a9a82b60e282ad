package io.github.rangetree.benchmark;

import java.util.List;
import org.apache.lucene.document.Field;

/** Lucene 9 has no doc-values skippers, so that peer sits out. */
final class Skippers {
  private Skippers() {}

  static void add(List<Field> doc, String field, long value) {}
}
