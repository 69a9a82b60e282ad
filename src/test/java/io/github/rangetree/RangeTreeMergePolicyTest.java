package io.github.rangetree;

import static io.github.rangetree.Fixtures.X;
import static io.github.rangetree.Fixtures.XY;
import static io.github.rangetree.Fixtures.Y;
import static io.github.rangetree.Fixtures.box;
import static io.github.rangetree.Fixtures.config;
import static io.github.rangetree.Fixtures.hitsBy;
import static io.github.rangetree.Fixtures.line;
import static io.github.rangetree.Fixtures.tinyNodes;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.io.IOException;
import java.util.List;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.Document;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.TieredMergePolicy;
import org.apache.lucene.store.Directory;
import org.junit.jupiter.api.Test;

class RangeTreeMergePolicyTest {
  /** Rewrites what is out of date, and returns the names of the segments afterwards. */
  private static List<String> rewrite(Directory directory, FieldGroup... groups)
      throws IOException {
    IndexWriterConfig config = config(tinyNodes(groups));
    config.setMergePolicy(new RangeTreeMergePolicy(new TieredMergePolicy(), groups));
    try (IndexWriter writer = new IndexWriter(directory, config)) {
      writer.forceMerge(Integer.MAX_VALUE);
    }
    return SegmentInfos.readLatestCommit(directory).asList().stream()
        .map(s -> s.info.name)
        .toList();
  }

  private static void expect(Directory directory, Route route, Integer... docs) throws IOException {
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      assertEquals(List.of(docs), hitsBy(route, reader, box(10, 29, 2, 2)));
    }
  }

  @Test
  void aLoneSegmentGainsRenewsAndLosesItsTree() throws IOException {
    try (Directory directory = line(Codec.getDefault(), 40)) {
      expect(directory, Route.FALLBACK, 12, 22);
      List<String> withTree = rewrite(directory, XY);
      expect(directory, Route.TREE, 12, 22);
      assertEquals(withTree, rewrite(directory, XY));
      assertNotEquals(withTree, rewrite(directory, FieldGroup.of("xy", Y, X)));
      try (IndexWriter writer = new IndexWriter(directory, config(tinyNodes(XY)))) {
        writer.updateNumericDocValue(new Term("id", "2"), "x", 15);
      }
      expect(directory, Route.FALLBACK, 2, 12, 22);
      rewrite(directory, FieldGroup.of("xy", Y, X));
      expect(directory, Route.TREE, 2, 12, 22);
      rewrite(directory);
      expect(directory, Route.FALLBACK, 2, 12, 22);
    }
  }

  @Test
  void segmentsWithoutTheFieldsAreLeftAlone() throws IOException {
    try (Directory directory = line(Codec.getDefault(), 40)) {
      try (IndexWriter writer = new IndexWriter(directory, config(Codec.getDefault()))) {
        writer.addDocument(new Document());
      }
      assertEquals(List.of("_2", "_1"), rewrite(directory, XY));
    }
  }
}
