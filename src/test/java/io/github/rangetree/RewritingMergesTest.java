package io.github.rangetree;

import static io.github.rangetree.Fixtures.XY;
import static io.github.rangetree.Fixtures.box;
import static io.github.rangetree.Fixtures.config;
import static io.github.rangetree.Fixtures.hitsBy;
import static io.github.rangetree.Fixtures.point;
import static io.github.rangetree.Fixtures.tinyNodes;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogByteSizeMergePolicy;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.index.MergePolicy;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.OneMergeWrappingMergePolicy;
import org.apache.lucene.index.SoftDeletesRetentionMergePolicy;
import org.apache.lucene.index.Sorter;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.TieredMergePolicy;
import org.apache.lucene.index.UpgradeIndexMergePolicy;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Adding and removing trees keeps what the wrapped policy does to a merge. */
class RewritingMergesTest {
  private static final int DOCS = 300;
  private static final int ANY = Integer.MAX_VALUE;
  private static final FieldGroup[][] ON_THEN_OFF = {{XY}, {}};

  static Stream<MergePolicy> policies() {
    LogByteSizeMergePolicy bytes = new LogByteSizeMergePolicy();
    bytes.setMaxMergeMB(1e-6);
    bytes.setMaxMergeMBForForcedMerge(1e-6);
    LogDocMergePolicy docs = new LogDocMergePolicy();
    docs.setMaxMergeDocs(0);
    return Stream.of(
        new TieredMergePolicy(),
        new TieredMergePolicy().setMaxMergedSegmentMB(1e-6).setForceMergeDeletesPctAllowed(100),
        new LogByteSizeMergePolicy(),
        bytes,
        docs,
        new UpgradeIndexMergePolicy(new TieredMergePolicy()));
  }

  /** Policies that will not propose the merge of one segment. */
  static Stream<MergePolicy> unwilling() {
    return Stream.of(
        NoMergePolicy.INSTANCE,
        new UpgradeIndexMergePolicy(new TieredMergePolicy().setForceMergeDeletesPctAllowed(100)));
  }

  /** With three segments, the first has both kinds of deletion, and the second no live document. */
  private static boolean soft(int id) {
    return id < 100 ? id % 3 == 0 : id < 200 || id == 250;
  }

  private static boolean hard(int id) {
    return id == 6 || id == 7;
  }

  private static MergePolicy retain(int below, MergePolicy in) {
    return new SoftDeletesRetentionMergePolicy(
        "gone", () -> NumericDocValuesField.newSlowRangeQuery("x", 0, below - 1), in);
  }

  private static Directory index(int segments) throws IOException {
    Directory directory = new ByteBuffersDirectory();
    IndexWriterConfig config =
        config(tinyNodes())
            .setSoftDeletesField("gone")
            .setMaxBufferedDocs(DOCS / segments)
            .setMergePolicy(retain(DOCS, NoMergePolicy.INSTANCE));
    try (IndexWriter writer = new IndexWriter(directory, config)) {
      for (int id = 0; id < DOCS; id++) {
        writer.addDocument(point(id, id, id % 10));
      }
      for (int id = 0; id < DOCS; id++) {
        if (soft(id)) {
          writer.updateDocValues(new Term("id", "" + id), new NumericDocValuesField("gone", 1));
        }
      }
      writer.commit();
      writer.deleteDocuments(new Term("id", "6"), new Term("id", "7"));
    }
    return directory;
  }

  /** Rewrites the index, and returns the ids of all that it still holds, in order. */
  private static List<Integer> rewrite(
      Directory directory, MergePolicy policy, int segments, FieldGroup[] groups)
      throws IOException {
    IndexWriterConfig config =
        config(tinyNodes(groups)).setSoftDeletesField("gone").setMergePolicy(policy);
    try (IndexWriter writer = new IndexWriter(directory, config)) {
      writer.forceMerge(segments);
      assertEquals(
          IntStream.range(0, DOCS).filter(id -> !soft(id) && !hard(id)).count(),
          writer.getDocStats().numDocs);
    }
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      List<Integer> ids = new ArrayList<>();
      Route route = groups.length > 0 ? Route.TREE : Route.FALLBACK;
      for (int doc : hitsBy(route, reader, box(0, DOCS, 0, 4))) {
        ids.add(Integer.valueOf(reader.storedFields().document(doc).get("id")));
      }
      return ids;
    }
  }

  private static List<Integer> expected(IntPredicate retained) {
    return IntStream.range(0, DOCS)
        .filter(id -> id % 10 <= 4 && !hard(id) && (!soft(id) || retained.test(id)))
        .boxed()
        .toList();
  }

  private static void keeps(int below, UnaryOperator<MergePolicy> outside, MergePolicy inside)
      throws IOException {
    for (int segments : new int[] {3, 1}) {
      try (Directory directory = index(segments)) {
        for (FieldGroup[] groups : ON_THEN_OFF) {
          MergePolicy policy = outside.apply(new RangeTreeMergePolicy(inside, groups));
          assertEquals(
              expected(id -> id < below),
              rewrite(directory, policy, segments == 1 ? 1 : ANY, groups));
          try (DirectoryReader reader = DirectoryReader.open(directory)) {
            assertEquals(
                IntStream.range(0, DOCS).filter(i -> !hard(i) && (!soft(i) || i < below)).count(),
                reader.maxDoc());
          }
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("policies")
  void exactlyTheRetainedDocumentsStay(MergePolicy base) throws IOException {
    for (int below : new int[] {DOCS, 150}) {
      keeps(below, policy -> policy, retain(below, base));
      keeps(below, policy -> retain(below, policy), base);
    }
    keeps(0, policy -> policy, base);
  }

  @ParameterizedTest
  @MethodSource("unwilling")
  void withoutAProposalAllSoftDeletedDocumentsStay(MergePolicy base) throws IOException {
    keeps(DOCS, policy -> policy, retain(DOCS, base));
    keeps(DOCS, policy -> policy, retain(150, base));
    keeps(DOCS, policy -> retain(DOCS, policy), base);
  }

  @Test
  void retentionBelowAnUpgradingPolicyHolds() throws IOException {
    keeps(150, policy -> policy, new UpgradeIndexMergePolicy(retain(150, new TieredMergePolicy())));
  }

  @ParameterizedTest
  @MethodSource("policies")
  void readersAreWrappedAndDocumentsReordered(MergePolicy base) throws IOException {
    List<CodecReader> wrapped = new ArrayList<>();
    MergePolicy reversing =
        new OneMergeWrappingMergePolicy(
            base,
            merge ->
                new MergePolicy.OneMerge(merge.segments) {
                  @Override
                  public CodecReader wrapForMerge(CodecReader reader) {
                    wrapped.add(reader);
                    return reader;
                  }

                  @Override
                  public Sorter.DocMap reorder(CodecReader reader, Directory dir, Executor pool) {
                    return reversal(reader.maxDoc());
                  }
                });
    try (Directory directory = index(1)) {
      List<Integer> order = new ArrayList<>(expected(id -> false));
      for (FieldGroup[] groups : ON_THEN_OFF) {
        Collections.reverse(order);
        assertEquals(
            order, rewrite(directory, new RangeTreeMergePolicy(reversing, groups), ANY, groups));
      }
      assertEquals(2, wrapped.size());
    }
  }

  static Sorter.DocMap reversal(int size) {
    return new Sorter.DocMap() {
      @Override
      public int oldToNew(int doc) {
        return size - 1 - doc;
      }

      @Override
      public int newToOld(int doc) {
        return size - 1 - doc;
      }

      @Override
      public int size() {
        return size;
      }
    };
  }
}
