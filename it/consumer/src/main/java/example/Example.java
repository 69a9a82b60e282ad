package example;

import io.github.rangetree.BoxQuery;
import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.RangeTreeCodec;
import io.github.rangetree.RangeTreeSearcher;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.DoubleField;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;

/** The example of the README. */
public final class Example {
  private Example() {}

  /** Prints the hits, and the route that gave them. */
  public static void main(String[] arguments) throws IOException {
    Dimension price = Dimension.ofDouble("price"), year = Dimension.ofInt("year");
    Codec codec = RangeTreeCodec.wrap(Codec.getDefault(), FieldGroup.of("cars", price, year));
    Directory directory = new ByteBuffersDirectory();
    try (IndexWriter writer = new IndexWriter(directory, new IndexWriterConfig().setCodec(codec))) {
      writer.addDocument(
          List.of(
              new DoubleField("price", 7500, Field.Store.NO),
              new IntField("year", 2018, Field.Store.NO)));
    }
    IndexSearcher searcher = new RangeTreeSearcher(DirectoryReader.open(directory));
    BoxQuery box = BoxQuery.builder().range(price, 5000.0, 9000.0).range(year, 2015, 2020).build();
    int hits = searcher.count(box);
    LeafReader segment = searcher.getIndexReader().leaves().get(0).reader();
    System.out.println(hits + " by " + box.plan(segment).route());
  }
}
