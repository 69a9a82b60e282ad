package io.github.rangetree.cli.index;

import io.github.rangetree.cli.table.Progress;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.store.Directory;

/**
 * Shows a forced merge on a progress bar. Lucene reports none, so the bar follows the bytes
 * written.
 */
final class MergeProgress {
  private MergeProgress() {}

  static void forceMerge(IndexWriter writer, int segments) throws IOException {
    writer.flush();
    Directory directory = writer.getDirectory();
    Set<String> before = Set.of(directory.listAll());
    double total = bytes(directory, Set.of());
    ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    try (Progress progress = new Progress("Merging")) {
      Callable<?> draw =
          () -> {
            progress.show(Math.min(0.99, bytes(directory, before) / total));
            return null;
          };
      Future<?> drawing =
          clock.scheduleWithFixedDelay(
              () -> new FutureTask<>(draw).run(), 500, 500, TimeUnit.MILLISECONDS);
      try {
        writer.forceMerge(segments);
      } finally {
        drawing.cancel(false);
        clock.shutdown();
      }
    }
  }

  private static long bytes(Directory directory, Set<String> except) throws IOException {
    long bytes = 0;
    for (String file : directory.listAll()) {
      try {
        bytes += except.contains(file) || file.endsWith(".tmp") ? 0 : directory.fileLength(file);
      } catch (NoSuchFileException mergedAway) {
        // A merge has just deleted it.
      }
    }
    return bytes;
  }
}
