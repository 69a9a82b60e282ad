/** Layered range trees for Lucene. */
module io.github.rangetree {
  requires transitive org.apache.lucene.core;
  requires transitive org.apache.lucene.queryparser;
  requires java.logging;
  requires static org.jspecify;

  exports io.github.rangetree;

  provides org.apache.lucene.codecs.DocValuesFormat with
      io.github.rangetree.internal.codec.RangeTreeDocValuesFormat;
}
