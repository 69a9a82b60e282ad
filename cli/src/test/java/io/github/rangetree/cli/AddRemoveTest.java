package io.github.rangetree.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.cli.index.IndexRewriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.FilterCodec;
import org.apache.lucene.codecs.StoredFieldsFormat;
import org.apache.lucene.codecs.lucene90.Lucene90StoredFieldsFormat;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.DoubleField;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.CheckIndex;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.index.SoftDeletesRetentionMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortedNumericSelector;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.store.FilterDirectory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.Lock;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Adds trees to an index that stock Lucene wrote, and takes them out again. */
class AddRemoveTest {
  private static final Sort SORT =
      new Sort(IntField.newSortField("year", true, SortedNumericSelector.Type.MIN));
  private static final String BOX = "price:[10 TO 59.5] AND year:[2000 TO 2004]";

  @TempDir Path index;

  @BeforeEach
  void writeStockIndex() throws IOException {
    Codec compressing =
        new FilterCodec(Codec.getDefault().getName(), Codec.getDefault()) {
          @Override
          public StoredFieldsFormat storedFieldsFormat() {
            return new Lucene90StoredFieldsFormat(Lucene90StoredFieldsFormat.Mode.BEST_COMPRESSION);
          }
        };
    IndexWriterConfig config =
        new IndexWriterConfig()
            .setCodec(compressing)
            .setIndexSort(SORT)
            .setSoftDeletesField("gone");
    try (Directory directory = FSDirectory.open(index);
        IndexWriter writer = new IndexWriter(directory, config)) {
      for (int i = 0; i < 100; i++) {
        Document doc = new Document();
        doc.add(new StringField("id", "" + i, Field.Store.YES));
        doc.add(new DoubleField("price", i, Field.Store.NO));
        doc.add(new IntField("year", 2000 + i % 10, Field.Store.NO));
        writer.addDocument(doc);
      }
      writer.updateDocValues(new Term("id", "11"), new NumericDocValuesField("gone", 1));
      writer.setLiveCommitData(Map.of("checkpoint", "42").entrySet());
    }
  }

  private void assertNothingElseChanged() throws IOException {
    try (Directory directory = FSDirectory.open(index)) {
      SegmentInfos commit = SegmentInfos.readLatestCommit(directory);
      assertEquals(Map.of("checkpoint", "42"), commit.getUserData());
      assertEquals(100, commit.totalMaxDoc());
      assertEquals(1, commit.info(0).getSoftDelCount());
      assertEquals(SORT, commit.info(0).info.getIndexSort());
      assertTrue(commit.info(0).info.getAttributes().containsValue("BEST_COMPRESSION"));
    }
  }

  /** Runs Lucene's own check in a JVM that has lucene-core and nothing else. */
  private boolean stockLuceneOpensIt() throws Exception {
    Path core =
        Path.of(CheckIndex.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    return new ProcessBuilder(
                java.toString(),
                "-cp",
                core.toString(),
                CheckIndex.class.getName(),
                index.toString())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start()
            .waitFor()
        == 0;
  }

  @Test
  void aLoneSegmentGetsATreeAndLosesItAgain() throws Exception {
    assertTrue(Run.ok("inspect", index).contains("no: "));
    assertTrue(
        Run.of("add", index, "--fields", "price:double,year:int").err().contains("rewritten: 1"));
    assertTrue(Run.ok("inspect", index, "--format", "csv").matches("(?s).*,100,1,\\d+,yes"));
    assertEquals("24", Run.ok("count", index, BOX));
    assertNothingElseChanged();
    assertFalse(stockLuceneOpensIt());
    assertTrue(Run.of("add", index, "--fields", "price,year").err().contains("rewritten: 0"));

    Run.ok("remove", index);
    assertNothingElseChanged();
    assertTrue(stockLuceneOpensIt());
  }

  @Test
  void aSegmentWithoutALiveDocumentKeepsItsSoftDeletedOnes() throws IOException {
    IndexWriterConfig config =
        new IndexWriterConfig()
            .setIndexSort(SORT)
            .setSoftDeletesField("gone")
            .setMergePolicy(
                new SoftDeletesRetentionMergePolicy(
                    "gone", MatchAllDocsQuery::new, NoMergePolicy.INSTANCE));
    try (Directory directory = FSDirectory.open(index)) {
      try (IndexWriter writer = new IndexWriter(directory, config)) {
        for (int i = 0; i < 100; i++) {
          writer.updateDocValues(new Term("id", "" + i), new NumericDocValuesField("gone", 1));
        }
        writer.commit();
        writer.deleteDocuments(new Term("id", "12"));
      }
      for (Object[] command :
          new Object[][] {{"add", index, "--fields", "price:double,year:int"}, {"remove", index}}) {
        assertTrue(Run.of(command).err().contains("rewritten: 1"));
        SegmentInfos commit = SegmentInfos.readLatestCommit(directory);
        assertEquals(99, commit.totalMaxDoc());
        assertEquals(99, commit.info(0).getSoftDelCount());
      }
    }
  }

  @Test
  void mistakesAreRefused() throws IOException {
    Run.refused("price:ENCODING", "add", index, "--fields", "price,year");
    Run.refused("names no encoding", "add", index, "--fields", "price:money,year:int");
    Run.refused("needs numeric", "add", index, "--fields", "id:long,year:int");
    try (Directory directory = FSDirectory.open(index);
        Lock lock = directory.obtainLock(IndexWriter.WRITE_LOCK_NAME)) {
      Run.refused("another program", "add", index, "--fields", "price:double,year:int");
      lock.ensureValid();
    }
  }

  @Test
  void aFailureAtAnyFileLeavesTheLastCommit() throws IOException {
    FieldGroup group = FieldGroup.of("cars", Dimension.ofDouble("price"), Dimension.ofInt("year"));
    int failures = 0;
    for (; !rewrites(group, failures); failures++) {
      assertNothingElseChanged();
      assertTrue(Run.ok("inspect", index).contains("no: "));
    }
    assertTrue(failures > 10);
    assertEquals("24", Run.ok("count", index, BOX));
  }

  private boolean rewrites(FieldGroup group, int filesAllowed) throws IOException {
    try (Directory full =
        new FilterDirectory(FSDirectory.open(index)) {
          private int created;

          @Override
          public IndexOutput createOutput(String name, IOContext context) throws IOException {
            if (created++ >= filesAllowed) {
              throw new IOException("no space left");
            }
            return in.createOutput(name, context);
          }
        }) {
      return IndexRewriter.rewrite(full, group) == 1;
    } catch (IOException failure) {
      assertTrue(failure.toString().contains("no space left"), failure::toString);
      return false;
    }
  }
}
