package io.github.rangetree.benchmark;

import java.util.List;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.NumericDocValuesField;

/** Doc values with a skip index. */
final class Skippers {
  private Skippers() {}

  static void add(List<Field> doc, String field, long value) {
    doc.add(NumericDocValuesField.indexedField(field, value));
  }
}
