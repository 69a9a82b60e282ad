package io.github.rangetree;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.Document;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FilterLeafReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.search.TotalHits;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.FixedBitSet;
import org.junit.jupiter.api.Test;

class HiddenDocumentsTest {
  /** As a security plugin's reader: it hides documents, and counts none as deleted. */
  private static final class Hiding extends FilterLeafReader {
    private final FixedBitSet visible;

    Hiding(LeafReader segment) {
      super(segment);
      visible = new FixedBitSet(segment.maxDoc());
      visible.set(5000, 5003);
    }

    @Override
    public Bits getLiveDocs() {
      return visible;
    }

    @Override
    public CacheHelper getCoreCacheHelper() {
      return in.getCoreCacheHelper();
    }

    @Override
    public CacheHelper getReaderCacheHelper() {
      return null;
    }
  }

  @Test
  void theTotalOfTheFirstHitsCountsNoHiddenDocument() throws IOException {
    IndexWriterConfig config =
        new IndexWriterConfig()
            .setCodec(
                RangeTreeCodec.wrap(
                    Codec.getDefault(), FieldGroup.of("xy", Fixtures.X, Fixtures.Y)));
    try (Directory directory = new ByteBuffersDirectory();
        IndexWriter writer = new IndexWriter(directory, config)) {
      for (int i = 0; i < 20_000; i++) {
        Document doc = new Document();
        Fixtures.add(doc, Fixtures.X, i);
        Fixtures.add(doc, Fixtures.Y, i * 7 % 10);
        writer.addDocument(doc);
      }
      writer.forceMerge(1);
      try (DirectoryReader reader = DirectoryReader.open(writer)) {
        LeafReader hiding = new Hiding(reader.leaves().get(0).reader());
        BoxQuery box =
            BoxQuery.builder().range(Fixtures.X, 100, 9000).range(Fixtures.Y, 0, 6).build();
        assertEquals(Route.TREE, box.plan(hiding).route());
        assertEquals(
            new TotalHits(2, TotalHits.Relation.EQUAL_TO),
            new RangeTreeSearcher(hiding).search(box, 10).totalHits);
      }
    }
  }
}
