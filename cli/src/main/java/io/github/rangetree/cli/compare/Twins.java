package io.github.rangetree.cli.compare;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.cli.index.FieldFlag;
import io.github.rangetree.cli.index.IndexRewriter;
import io.github.rangetree.cli.index.OpenIndex;
import io.github.rangetree.cli.index.TableIndexer;
import io.github.rangetree.cli.table.Table;
import io.github.rangetree.cli.table.TableOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/**
 * The same documents in two indexes.
 *
 * @param plain the index without trees
 * @param trees the index with them
 * @param group what the trees cover
 * @param buildTime how long building took, in words
 */
public record Twins(Path plain, Path trees, FieldGroup group, String buildTime) {
  public static Twins ofTable(
      Path file, TableOptions options, List<String> fields, Path folder, Consumer<String> notes)
      throws IOException {
    try (Table table = new Table(file, options, fields)) {
      table.notes().forEach(notes);
      FieldGroup group = TableIndexer.group(table.columns(), fields);
      // The trees go first, so that the JIT's warm-up counts against them.
      long start = System.nanoTime();
      TableIndexer.index(table, folder.resolve("trees"), group);
      double with = (System.nanoTime() - start) / 1e9;
      TableIndexer.index(table, folder.resolve("plain"));
      double without = (System.nanoTime() - start) / 1e9 - with;
      return new Twins(
          folder.resolve("plain"),
          folder.resolve("trees"),
          group,
          String.format(Locale.ROOT, "%.1f s with trees, %.1f s without", with, without));
    }
  }

  /** Copies the last commit twice, so that both twins keep its segments. */
  public static Twins ofIndex(Path index, List<String> fields, Path folder) throws IOException {
    FieldGroup group;
    try (OpenIndex source = new OpenIndex(index)) {
      group =
          FieldGroup.of(
              "compare",
              fields.stream()
                  .map(field -> FieldFlag.dimension(source, field))
                  .toArray(Dimension[]::new));
      for (String twin : List.of("plain", "trees")) {
        Path copy = Files.createDirectories(folder.resolve(twin));
        for (String file : source.reader().getIndexCommit().getFileNames()) {
          Files.copy(index.resolve(file), copy.resolve(file));
        }
      }
    }
    IndexRewriter.rewrite(folder.resolve("plain"));
    long start = System.nanoTime();
    IndexRewriter.rewrite(folder.resolve("trees"), group);
    return new Twins(
        folder.resolve("plain"),
        folder.resolve("trees"),
        group,
        String.format(
            Locale.ROOT,
            "%.1f s to rewrite the index with trees",
            (System.nanoTime() - start) / 1e9));
  }
}
