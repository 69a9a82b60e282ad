package io.github.rangetree.internal.search;

import io.github.rangetree.FieldGroup;
import io.github.rangetree.internal.build.Scratch;
import io.github.rangetree.internal.build.TreeWriter;
import io.github.rangetree.internal.codec.DocPoints;
import io.github.rangetree.internal.codec.GroupTrees;
import io.github.rangetree.internal.tree.Layout;
import io.github.rangetree.internal.tree.RangeTree;
import io.github.rangetree.internal.tree.Selection;
import io.github.rangetree.internal.tree.TreeHeader;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.store.ByteBuffersDataInput;
import org.apache.lucene.store.ByteBuffersDataOutput;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.ByteBuffersIndexInput;
import org.apache.lucene.store.ByteBuffersIndexOutput;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.OutputStreamIndexOutput;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/**
 * Keeps counts fast beside deletions: the tree's count, minus that of a small tree on the heap over
 * the deleted documents. A reader gets that tree once testing live docs hit by hit has cost as much
 * as building it, so a reader that is soon replaced never pays for one.
 */
final class DeletedPoints {
  /** Bounds the heap: the small tree takes what a tree of this many points takes on disk. */
  private static final int MAX_DELETED = 1 << 20;

  /** Building takes about as long per deleted document as testing this many hits. */
  private static final int HITS_PER_DELETED = 100;

  /** Reading a value of a hit takes as long as testing this many. */
  private static final int TESTS_PER_VISIT = 4;

  /** Up to this many hits, testing them is as fast as a second descent. */
  private static final int FEW_HITS = 256;

  private static final Map<IndexReader.CacheKey, Map<GroupTrees, DeletedPoints>> BY_READER =
      new ConcurrentHashMap<>();

  private final int numDocs;
  private final AtomicLong paid = new AtomicLong();
  private final AtomicBoolean claimed = new AtomicBoolean();
  private volatile @Nullable Built built;

  /** The tree is null if no deleted document has exactly one point. */
  private record Built(@Nullable RangeTree tree) {}

  private DeletedPoints(int numDocs) {
    this.numDocs = numDocs;
  }

  /** The live documents among the single-point documents of a box. */
  static int countLive(TreeBox box, TreeBox.Located single, Bits live) throws IOException {
    DeletedPoints deleted = box.expectedHits() <= FEW_HITS ? null : of(box);
    Built built = deleted == null ? null : deleted.get(box, live);
    if (built != null) {
      return new LiveCounter(single, box.locate(built.tree)).count();
    }
    Selection selection = single.tree().select(single.ranks());

    if (deleted != null) {
      deleted.paid.addAndGet(selection.points());
    }
    return TreeBox.countLive(selection, live);
  }

  /** A counter, or null while the small tree is not paid for. The caller then visits the hits. */
  static @Nullable LiveCounter counter(TreeBox box, TreeBox.Located single, Bits live)
      throws IOException {
    DeletedPoints deleted = of(box);
    Built built = deleted == null ? null : deleted.get(box, live);
    if (deleted != null && built == null) {
      deleted.paid.addAndGet((long) TESTS_PER_VISIT * single.tree().count(single.ranks()));
    }
    return built == null ? null : new LiveCounter(single, box.locate(built.tree));
  }

  /** Whether counts through this reader subtract instead of testing hits. */
  static boolean isBuilt(LeafReader reader) {
    return BY_READER
        .getOrDefault(reader.getReaderCacheHelper().getKey(), Map.of())
        .values()
        .stream()
        .anyMatch(deleted -> deleted.built != null);
  }

  private static @Nullable DeletedPoints of(TreeBox box) {
    LeafReader reader = box.reader();
    // A wrapper that hides documents has no reader cache key, or one of its own.
    IndexReader.CacheHelper cache = reader.getReaderCacheHelper();
    if (cache == null || reader.numDeletedDocs() > MAX_DELETED) {
      return null;
    }
    DeletedPoints deleted =
        BY_READER
            .computeIfAbsent(
                cache.getKey(),
                key -> {
                  cache.addClosedListener(BY_READER::remove);
                  return new ConcurrentHashMap<>();
                })
            .computeIfAbsent(box.trees(), trees -> new DeletedPoints(reader.numDocs()));
    return deleted.numDocs == reader.numDocs() ? deleted : null;
  }

  private @Nullable Built get(TreeBox box, Bits live) throws IOException {
    LeafReader reader = box.reader();
    long price = reader.maxDoc() / 2 + (long) HITS_PER_DELETED * reader.numDeletedDocs();
    // One thread builds, and the others go on testing hits meanwhile.
    if (built == null && paid.get() >= price && claimed.compareAndSet(false, true)) {
      built = new Built(build(box.segment(), box.trees().group(), live, reader.numDeletedDocs()));
    }
    return built;
  }

  private static @Nullable RangeTree build(
      LeafReader segment, FieldGroup group, Bits live, int deleted) throws IOException {
    SortedNumericDocValues[] values = new SortedNumericDocValues[group.dimensions().size()];
    for (int dim = 0; dim < values.length; dim++) {
      values[dim] = DocValues.getSortedNumeric(segment, group.dimensions().get(dim).field());
    }
    try (Directory heap = new ByteBuffersDirectory();
        Scratch scratch = new Scratch(heap, "_0", IOContext.DEFAULT, Long.MAX_VALUE / 8, false)) {
      TreeWriter writer = new TreeWriter(scratch, values.length, deleted);
      DocPoints points = new DocPoints(group);
      for (int doc = 0; doc < segment.maxDoc(); doc++) {
        if (!live.get(doc)) {
          points.clear();
          for (int dim = 0; dim < values.length; dim++) {
            if (values[dim].advanceExact(doc)) {
              points.read(dim, values[dim]);
            }
          }
          if (points.points() == 1) {
            points.addTo(writer, doc);
          }
        }
      }
      return writer.size() == 0 ? null : forCounting(writer);
    }
  }

  /** Counts read no doc ids, so those are dropped. */
  private static RangeTree forCounting(TreeWriter writer) throws IOException {
    ByteBuffersDataOutput bytes = new ByteBuffersDataOutput();
    TreeHeader header;
    try (IndexOutput index = new ByteBuffersIndexOutput(bytes, "deleted points", "index");
        IndexOutput docs =
            new OutputStreamIndexOutput("no ids", "docs", OutputStream.nullOutputStream(), 1024)) {
      header = writer.finish(Layout.DEFAULT, index, docs);
    }
    ByteBuffer whole = ByteBuffer.wrap(bytes.toArrayCopy()).order(ByteOrder.LITTLE_ENDIAN);
    IndexInput index =
        new ByteBuffersIndexInput(new ByteBuffersDataInput(List.of(whole)), "deleted points");
    return new RangeTree(header, index, index);
  }
}
