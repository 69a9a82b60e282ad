package io.github.rangetree;

import static io.github.rangetree.Fixtures.XY;
import static io.github.rangetree.Fixtures.config;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.ConcurrentMergeScheduler;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.MergePolicy;
import org.apache.lucene.index.OneMergeWrappingMergePolicy;
import org.apache.lucene.index.TieredMergePolicy;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.store.FilterDirectory;
import org.apache.lucene.store.FilterIndexOutput;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexOutput;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AbortedMergeTest {
  @Test
  void aMergeThatOnlySpillsStillNoticesAnAbort(@TempDir Path folder) throws Exception {
    Codec codec = RangeTreeCodec.wrap(Codec.getDefault(), XY).withHeapBudget(1 << 20);
    AtomicReference<MergePolicy.OneMerge> running = new AtomicReference<>();
    AtomicLong spilled = new AtomicLong();
    try (Directory plain = FSDirectory.open(folder)) {
      try (IndexWriter writer =
          new IndexWriter(plain, config(Codec.getDefault()).setMaxBufferedDocs(2_000_000))) {
        // Two values, so that the tree's own files stay too small to notice anything.
        List<Field> doc =
            List.of(new NumericDocValuesField("x", 1), new NumericDocValuesField("y", 1));
        for (int i = 0; i < 4_000_000; i++) {
          writer.addDocument(doc);
        }
      }
      Directory aborting =
          new FilterDirectory(plain) {
            @Override
            public IndexOutput createTempOutput(String prefix, String suffix, IOContext context)
                throws IOException {
              IndexOutput file = in.createTempOutput(prefix, suffix, context);
              return new FilterIndexOutput("spill", file.getName(), file) {
                @Override
                public void writeBytes(byte[] bytes, int offset, int length) throws IOException {
                  if (suffix.equals("spill")) {
                    running.get().setAborted();
                    spilled.addAndGet(length);
                  }
                  out.writeBytes(bytes, offset, length);
                }
              };
            }
          };
      IndexWriterConfig config = new IndexWriterConfig().setCodec(codec);
      config.setMergePolicy(
          new OneMergeWrappingMergePolicy(
              new TieredMergePolicy(),
              merge -> {
                running.set(merge);
                return merge;
              }));
      try (IndexWriter writer = new IndexWriter(aborting, config.setCommitOnClose(false))) {
        writer.forceMerge(1, false);
        ((ConcurrentMergeScheduler) config.getMergeScheduler()).sync();
        assertTrue(running.get().isAborted());
        // Gathering the points alone would spill 112 MB.
        assertTrue(spilled.get() > 0 && spilled.get() < 70 << 20, spilled + " bytes");
        assertEquals(
            List.of(), Stream.of(plain.listAll()).filter(f -> f.endsWith(".tmp")).toList());
        assertEquals(4_000_000, writer.getDocStats().numDocs);
      }
    }
  }
}
