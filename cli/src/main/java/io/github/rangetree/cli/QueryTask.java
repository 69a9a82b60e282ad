package io.github.rangetree.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.lucene.search.Query;
import picocli.CommandLine.Parameters;

/** A command that runs a query on an index. */
abstract class QueryTask extends Task {
  @Parameters(index = "0", paramLabel = "DIR", description = "The index.")
  private Path directory = Path.of("");

  @Parameters(index = "1", paramLabel = "QUERY", description = "In Lucene's syntax; *:* is all.")
  private String text = "";

  abstract void run(OpenIndex index, Query query) throws IOException;

  @Override
  final void run() throws IOException {
    try (OpenIndex index = new OpenIndex(directory)) {
      run(index, index.parse(text));
    }
  }
}
