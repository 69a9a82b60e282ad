package io.github.rangetree;

import static io.github.rangetree.Fixtures.XY;
import static io.github.rangetree.Fixtures.box;
import static io.github.rangetree.Fixtures.hits;
import static io.github.rangetree.Fixtures.hitsBy;
import static io.github.rangetree.Fixtures.line;
import static io.github.rangetree.Fixtures.searcher;
import static io.github.rangetree.Fixtures.tinyNodes;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.ExitableDirectoryReader;
import org.apache.lucene.index.FilterLeafReader;
import org.apache.lucene.index.FilterNumericDocValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.SortingCodecReader;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.apache.lucene.store.Directory;
import org.apache.lucene.tests.index.FieldFilterLeafReader;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.IOUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WrappedReadersTest {
  private static final BoxQuery BOX = box(10, 29, 2, 2);

  private Directory directory;
  private DirectoryReader reader;
  private LeafReader segment;

  @BeforeEach
  void open() throws IOException {
    directory = line(tinyNodes(XY), 40);
    reader = DirectoryReader.open(directory);
    segment = reader.leaves().get(0).reader();
  }

  @AfterEach
  void close() throws IOException {
    IOUtils.close(reader, directory);
  }

  /** Claims to have the segment's content, as careless wrappers do. */
  private class SameKey extends FilterLeafReader {
    SameKey() {
      super(segment);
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
  void aHiddenFieldMatchesNothing() throws IOException {
    LeafReader hidden = new FieldFilterLeafReader(segment, Set.of("x"), true);
    assertEquals(List.of(), hitsBy(Route.NO_VALUES, hidden, BOX));
    LeafReader emptied =
        new SameKey() {
          @Override
          public NumericDocValues getNumericDocValues(String field) throws IOException {
            return field.equals("x") ? DocValues.emptyNumeric() : in.getNumericDocValues(field);
          }
        };
    assertEquals(List.of(), hitsBy(Route.FALLBACK, emptied, BOX));
  }

  @Test
  void changedValuesAreSeenEvenBelowATrustedWrapper() throws IOException {
    LeafReader doubled =
        new SameKey() {
          @Override
          public NumericDocValues getNumericDocValues(String field) throws IOException {
            return new FilterNumericDocValues(in.getNumericDocValues(field)) {
              @Override
              public long longValue() throws IOException {
                return 2 * in.longValue();
              }
            };
          }
        };
    assertEquals(List.of(11), hitsBy(Route.FALLBACK, doubled, BOX));
    LeafReader timed = new ExitableDirectoryReader.ExitableFilterAtomicReader(doubled, () -> false);
    assertEquals(List.of(11), hitsBy(Route.FALLBACK, timed, BOX));
  }

  @Test
  void renumberedDocumentsFallBack() throws IOException {
    Sort backwards = new Sort(new SortField("x", SortField.Type.LONG, true));
    LeafReader sorted = SortingCodecReader.wrap((CodecReader) segment, backwards);
    // One range, because this reader's doc values cannot skip.
    BoxQuery box = BoxQuery.builder().range(Fixtures.X, 1, 2).build();
    assertEquals(List.of(37, 38), hitsBy(Route.FALLBACK, sorted, box));
  }

  @Test
  void hiddenDocumentsStayHiddenInTheTreesAnswer() throws IOException {
    LeafReader restricted =
        new SameKey() {
          @Override
          public Bits getLiveDocs() {
            FixedBitSet visible = new FixedBitSet(maxDoc());
            visible.set(0, 20);
            return visible;
          }

          @Override
          public int numDocs() {
            return 20;
          }
        };
    assertEquals(List.of(12), hitsBy(Route.TREE, restricted, BOX));
  }

  @Test
  void anExitableReaderGetsTheTreeUntilItsTimeIsUp() throws IOException {
    AtomicBoolean expired = new AtomicBoolean();
    DirectoryReader timed = ExitableDirectoryReader.wrap(reader, expired::get);
    assertEquals(List.of(12, 22), hitsBy(Route.TREE, timed, BOX));
    expired.set(true);
    Class<? extends Exception> timeout = ExitableDirectoryReader.ExitingReaderException.class;
    assertThrows(timeout, () -> searcher(timed).count(BOX));
    assertThrows(timeout, () -> hits(searcher(timed), BOX));
    IndexSearcher limited = searcher(reader);
    limited.setTimeout(() -> true);
    assertEquals(List.of(), hits(limited, BOX));
    assertTrue(limited.timedOut());
  }
}
