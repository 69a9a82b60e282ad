package io.github.rangetree;

import static io.github.rangetree.Fixtures.X;
import static io.github.rangetree.Fixtures.XY;
import static io.github.rangetree.Fixtures.Y;
import static io.github.rangetree.Fixtures.add;
import static io.github.rangetree.Fixtures.agree;
import static io.github.rangetree.Fixtures.and;
import static io.github.rangetree.Fixtures.config;
import static io.github.rangetree.Fixtures.hits;
import static io.github.rangetree.Fixtures.randomNodes;

import io.github.rangetree.Fixtures.Pair;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.store.Directory;
import org.apache.lucene.tests.index.AssertingDirectoryReader;
import org.apache.lucene.tests.search.AssertingIndexSearcher;
import org.apache.lucene.tests.search.QueryUtils;
import org.apache.lucene.tests.util.LuceneTestCase;

/** Lucene's own checks of queries, scorers and readers, while the tree answers. */
public class QueryContractTest extends LuceneTestCase {
  public void testQueryUtilsAndTheAssertingSearcher() throws IOException {
    check(false);
  }

  public void testTheAssertingSearcherWithDeletions() throws IOException {
    check(true);
  }

  /** QueryUtils expects a bare scorer to skip what a search skips, so it takes no deletions. */
  private static void checkScorers(Query query, IndexSearcher searcher) {
    if (!searcher.getIndexReader().hasDeletions()) {
      QueryUtils.check(random(), query, searcher);
    }
  }

  private static void check(boolean deletions) throws IOException {
    try (Directory directory = newDirectory()) {
      try (IndexWriter writer =
          new IndexWriter(directory, config(randomNodes(random(), XY)).setMaxBufferedDocs(900))) {
        for (int i = 0; i < 2000; i++) {
          Document doc = new Document();
          doc.add(new StringField("tag", "t" + random().nextInt(1 + i % 50), Field.Store.NO));
          add(doc, X, random().nextInt(1000));
          for (int values = i % 9 == 0 ? random().nextInt(3) : 1; values > 0; values--) {
            add(doc, Y, random().nextInt(1000));
          }
          writer.addDocument(doc);
        }
        writer.deleteDocuments(new Term("tag", deletions ? "t3" : "none"));
      }
      try (DirectoryReader reader = new AssertingDirectoryReader(DirectoryReader.open(directory))) {
        IndexSearcher searcher = new AssertingIndexSearcher(random(), reader);
        searcher.setQueryCache(null);
        for (long width : new long[] {0, 60, 300, 900}) {
          Pair pair = new Pair();
          pair.between(X, 50L, 50 + width);
          pair.between(Y, 20L, 20 + width);
          BoxQuery box = pair.box.build();
          Set<Route> routes = agree(searcher, box, pair.oracle.build());
          assertTrue(routes.contains(Route.TREE) && !routes.contains(Route.FALLBACK));
          checkScorers(box, searcher);
          for (String tag : List.of("t0", "t45")) {
            Query term = new TermQuery(new Term("tag", tag));
            assertEquals(
                hits(searcher, and(term, pair.oracle.build())), hits(searcher, and(term, box)));
            checkScorers(and(term, box), searcher);
          }
        }
      }
    }
  }
}
