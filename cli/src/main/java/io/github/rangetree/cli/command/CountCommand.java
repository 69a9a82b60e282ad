package io.github.rangetree.cli.command;

import io.github.rangetree.cli.index.OpenIndex;
import java.io.IOException;
import org.apache.lucene.search.Query;
import picocli.CommandLine.Command;

@Command(
    name = "count",
    description = "Prints the number of matching rows.",
    footer = "%nExample: rangetree count cars 'price:[5000 TO 9000} AND year:[2015 TO *]'")
final class CountCommand extends QueryTask {
  @Override
  void run(OpenIndex index, Query query) throws IOException {
    out().println(index.searcher().count(query));
  }
}
