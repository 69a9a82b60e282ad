package io.github.rangetree.cli.command;

import io.github.rangetree.BoxAggregates;
import io.github.rangetree.TermCount;
import io.github.rangetree.cli.index.OpenIndex;
import io.github.rangetree.cli.index.TermField;
import io.github.rangetree.cli.output.Report;
import io.github.rangetree.cli.table.UserError;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.search.Query;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "terms",
    description = "Prints the most frequent values of a field among the matching rows.",
    footer = "%nExample: rangetree terms cars 'year:[2015 TO *]' --field make --limit 5")
final class TermsCommand extends QueryTask {
  @Option(
      names = "--field",
      required = true,
      paramLabel = "FIELD",
      description = "A keyword or numeric field.")
  private String name = "";

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "The most values to print (default 20).")
  private int limit = 20;

  @Mixin private FormatOption format = new FormatOption();

  @Override
  void run(OpenIndex index, Query query) throws IOException {
    if (limit < 1) {
      throw new UserError("--limit must be at least 1, got %d", limit);
    }
    TermField field = index.countable(name);
    BoxAggregates hits = new BoxAggregates(index.searcher(), query);
    List<TermCount> terms = hits.terms(field.dimension(), limit);
    Report report = new Report(List.of("value", "count"));
    terms.forEach(term -> report.add(field.cell(term), term.count()));
    report.print(format.value, out());
    say(field.coverage(hits, terms.size(), "--limit"));
  }
}
