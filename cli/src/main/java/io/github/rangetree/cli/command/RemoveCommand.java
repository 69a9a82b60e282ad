package io.github.rangetree.cli.command;

import io.github.rangetree.cli.index.IndexRewriter;
import io.github.rangetree.cli.index.OpenIndex;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "remove",
    description = "Rewrites the segments that have trees, so that stock Lucene opens the index.",
    footer = "%nExample: rangetree remove cars")
final class RemoveCommand extends Task {
  @Parameters(paramLabel = "DIR", description = "An index that no writer has open.")
  private Path directory = Path.of("");

  @Override
  void run() throws IOException {
    new OpenIndex(directory).close();
    say("Segments rewritten: " + IndexRewriter.rewrite(directory) + ". The index has no trees.");
  }
}
