package io.github.rangetree.cli.command;

import io.github.rangetree.BoxAggregates;
import io.github.rangetree.TermCount;
import io.github.rangetree.cli.index.OpenIndex;
import io.github.rangetree.cli.index.TermField;
import io.github.rangetree.cli.output.Report;
import io.github.rangetree.cli.table.UserError;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Repeats a report for each of the most frequent values of a field. */
final class GroupOption {
  /** Adds the rows for some hits. */
  interface Rows {
    void addTo(Report report, BoxAggregates hits) throws IOException;
  }

  @Option(
      names = "--by",
      paramLabel = "FIELD",
      description = "Groups the rows by a keyword or numeric field.")
  private @Nullable String by;

  @Option(
      names = "--groups",
      paramLabel = "N",
      description = "With --by: the most frequent values (default 20).")
  private int most = 20;

  /** A report with these columns, after one for the group if there is any. */
  Report report(
      OpenIndex index, Query query, List<String> header, Rows rows, Consumer<String> notes)
      throws IOException {
    BoxAggregates all = new BoxAggregates(index.searcher(), query);
    if (by == null) {
      Report report = new Report(header);
      rows.addTo(report, all);
      return report;
    }
    if (most < 1) {
      throw new UserError("--groups must be at least 1, got %d", most);
    }
    TermField field = index.countable(by);
    Report grouped =
        new Report(Stream.concat(Stream.of(field.dimension().field()), header.stream()).toList());
    List<TermCount> terms = all.terms(field.dimension(), most);
    for (TermCount term : terms) {
      Report group = new Report(header);
      rows.addTo(group, new BoxAggregates(index.searcher(), field.narrow(query, term)));
      grouped.addAll(field.cell(term), group);
    }
    notes.accept(field.coverage(all, terms.size(), "--groups"));
    return grouped;
  }
}
