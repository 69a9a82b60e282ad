package io.github.rangetree;

import static io.github.rangetree.Fixtures.XY;
import static io.github.rangetree.Fixtures.box;
import static io.github.rangetree.Fixtures.hits;
import static io.github.rangetree.Fixtures.line;
import static io.github.rangetree.Fixtures.randomNodes;
import static io.github.rangetree.Fixtures.searcher;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;
import org.apache.lucene.store.Directory;
import org.junit.jupiter.api.Test;

class PartitionsTest {
  @Test
  void partitionsOfASegmentShareOneListing() throws IOException {
    try (ExecutorService pool = Executors.newFixedThreadPool(3);
        Directory directory = line(randomNodes(Seeds.random(6), XY), 4000);
        DirectoryReader reader = DirectoryReader.open(directory)) {
      IndexSearcher searcher =
          new IndexSearcher(reader, pool) {
            @Override
            protected LeafSlice[] slices(List<LeafReaderContext> leaves) {
              return slices(leaves, 500, 1, true);
            }
          };
      searcher.setQueryCache(null);
      assertTrue(searcher.getSlices().length > 3);
      for (BoxQuery box : List.of(box(5, 3900, 0, 7), box(700, 900, 3, 3))) {
        List<Route> routes = new CopyOnWriteArrayList<>();
        List<Integer> expected = hits(searcher(reader), box);
        assertEquals(
            expected, hits(searcher, box.observedBy(routes::add)).stream().sorted().toList());
        assertEquals(List.of(Route.TREE), routes);
        assertEquals(expected.size(), searcher.count(box));
        // A host may take a weight's count once for each partition.
        Weight weight = searcher.createWeight(box, ScoreMode.COMPLETE_NO_SCORES, 1);
        assertEquals(-1, weight.count(reader.leaves().get(0)));
      }
    }
  }

  @Test
  void runsOfHitsAreToldToLucene() throws IOException {
    try (Directory directory =
            Fixtures.line(RangeTreeCodec.wrap(Codec.getDefault(), Fixtures.XY), 20_000);
        DirectoryReader reader = DirectoryReader.open(directory)) {
      for (int last : new int[] {900, 9000}) {
        DocIdSetIterator hits =
            Fixtures.box(640, last, 0, 9)
                .createWeight(Fixtures.searcher(reader), ScoreMode.COMPLETE_NO_SCORES, 1)
                .scorer(reader.leaves().get(0))
                .iterator();
        assertEquals(640, hits.nextDoc());
        assertTrue(hits.docIDRunEnd() >= 640 + 256);
        do {
          assertTrue(hits.docIDRunEnd() > hits.docID() && hits.docIDRunEnd() <= last + 1);
        } while (hits.nextDoc() != DocIdSetIterator.NO_MORE_DOCS);
      }
    }
  }
}
