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
import org.apache.lucene.document.KeywordField;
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
    Dimension make = Dimension.ofKeyword("make"), price = Dimension.ofDouble("price");
    Codec codec = RangeTreeCodec.wrap(Codec.getDefault(), FieldGroup.of("cars", make, price));
    Directory directory = new ByteBuffersDirectory();
    try (IndexWriter writer = new IndexWriter(directory, new IndexWriterConfig().setCodec(codec))) {
      writer.addDocument(
          List.of(
              new KeywordField("make", "saab", Field.Store.NO),
              new DoubleField("price", 7500, Field.Store.NO)));
    }
    IndexSearcher searcher = new RangeTreeSearcher(DirectoryReader.open(directory));
    BoxQuery box = BoxQuery.builder().term(make, "saab").range(price, 5000.0, 9000.0).build();
    int hits = searcher.count(box);
    LeafReader segment = searcher.getIndexReader().leaves().get(0).reader();
    System.out.println(hits + " by " + box.plan(segment).route());
  }
}
