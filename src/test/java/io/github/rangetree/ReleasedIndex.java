package io.github.rangetree;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.DoubleDocValuesField;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FloatDocValuesField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/**
 * The checked-in index of a release, as an application would write it. Run this with a release's
 * jar and a new folder; never replace an old one, or change what a document holds.
 *
 * <p>It is sorted, has soft deletes and no compound files. Its first segment is more than a leaf of
 * the default size, and has block totals that overflow. Its second has a doc-values update.
 */
final class ReleasedIndex {
  static final int FIRST = 4500;
  static final int DOCS = FIRST + 100;
  static final String SOFT_DELETES = "gone";
  static final Dimension RAW_DOUBLE = Dimension.ofRawDouble("double");
  static final Dimension RAW_FLOAT = Dimension.ofRawFloat("float");
  static final Dimension UNSIGNED = Dimension.of("unsigned", Dimension.Encoding.UNSIGNED_LONG);
  static final Dimension INT = Dimension.ofInt("int");
  static final Dimension HUGE = Dimension.ofRawDouble("huge");
  static final FieldGroup[] GROUPS = {
    FieldGroup.of("raw", RAW_DOUBLE, RAW_FLOAT).withMeasures(HUGE),
    FieldGroup.of("whole", UNSIGNED, INT)
  };

  private ReleasedIndex() {}

  static double rawDouble(int id) {
    return id * 37 % 101 - 50.5;
  }

  static float rawFloat(int id) {
    return id % 20 - 9.5f;
  }

  static long unsigned(int id) {
    return id * 11L % 61 - 30;
  }

  static int whole(int id) {
    return id == FIRST + 1 ? 7 : id % 47 - 23;
  }

  static boolean isSoftDeleted(int id) {
    return id % 97 == 0;
  }

  static IndexWriterConfig config() {
    return new IndexWriterConfig()
        .setCodec(RangeTreeCodec.wrap(Codec.getDefault(), GROUPS))
        .setIndexSort(new Sort(new SortField("id", SortField.Type.LONG, true)))
        .setSoftDeletesField(SOFT_DELETES)
        .setUseCompoundFile(false);
  }

  public static void main(String[] folder) throws IOException {
    IndexWriterConfig config =
        config().setMaxBufferedDocs(FIRST).setMergePolicy(NoMergePolicy.INSTANCE);
    try (Directory directory = FSDirectory.open(Path.of(folder[0]));
        IndexWriter writer = new IndexWriter(directory, config)) {
      for (int id = 0; id < DOCS; id++) {
        Document doc = new Document();
        String fate = isSoftDeleted(id) ? "deleted" : id == FIRST + 1 ? "updated" : "kept";
        doc.add(new StringField("fate", fate, Field.Store.NO));
        doc.add(new NumericDocValuesField("id", id));
        doc.add(new DoubleDocValuesField("double", rawDouble(id)));
        doc.add(new FloatDocValuesField("float", rawFloat(id)));
        doc.add(new NumericDocValuesField("unsigned", unsigned(id)));
        doc.add(new NumericDocValuesField("int", id == FIRST + 1 ? -1000 : whole(id)));
        doc.add(new DoubleDocValuesField("huge", id % 2 == 0 ? 1e307 : -1e307));
        writer.addDocument(doc);
      }
      writer.commit();
      writer.updateDocValues(
          new Term("fate", "deleted"), new NumericDocValuesField(SOFT_DELETES, 1));
      writer.updateNumericDocValue(new Term("fate", "updated"), "int", whole(FIRST + 1));
    }
  }
}
