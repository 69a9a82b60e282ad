package io.github.rangetree.internal.codec;

import java.io.IOException;
import org.apache.lucene.codecs.DocValuesProducer;
import org.apache.lucene.index.SegmentInfo;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;

/** The parts of reading a segment that differ between Lucene 9 and 10, for Lucene 9. */
abstract class LineProducer extends DocValuesProducer {
  final DocValuesProducer stock;

  LineProducer(DocValuesProducer stock) {
    this.stock = stock;
  }

  static Directory openCompound(SegmentInfo info) throws IOException {
    return info.getCodec().compoundFormat().getCompoundReader(info.dir, info, IOContext.READ);
  }
}
