package io.github.rangetree.cli.command;

import io.github.rangetree.BoxAggregates;
import io.github.rangetree.cli.index.OpenIndex;
import io.github.rangetree.cli.output.Report;
import io.github.rangetree.cli.table.ColumnType;
import io.github.rangetree.cli.table.UserError;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.lucene.document.Document;
import org.apache.lucene.index.IndexableField;
import org.apache.lucene.index.StoredFields;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "search",
    description = "Prints matching rows, in index order or sorted by a field.",
    footer = "%nExample: rangetree search cars 'price:[* TO 9000] AND make:volvo' --limit 5")
final class SearchCommand extends QueryTask {
  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "The most rows to print (default 100).")
  private int limit = 100;

  @Option(
      names = "--sort",
      paramLabel = "FIELD",
      description = "A numeric field. Rows without it come last.")
  private @Nullable String sort;

  @Option(names = "--descending", description = "Sorts from the greatest value down.")
  private boolean descending;

  @Mixin private FormatOption format = new FormatOption();

  @Override
  void run(OpenIndex index, Query query) throws IOException {
    if (limit < 1) {
      throw new UserError("--limit must be at least 1, got %d", limit);
    }
    if (descending && sort == null) {
      throw new UserError("--descending needs --sort FIELD");
    }
    ScoreDoc[] hits =
        sort == null
            ? index.searcher().search(new ConstantScoreQuery(query), limit).scoreDocs
            : new BoxAggregates(index.searcher(), query)
                .top(index.numeric(sort).sort(descending), limit)
                .scoreDocs;
    List<String> names = index.fieldNames();
    List<ColumnType> types = names.stream().map(index::type).toList();
    Report report = new Report(names);
    StoredFields stored = index.searcher().storedFields();
    for (ScoreDoc hit : hits) {
      Document doc = stored.document(hit.doc);
      @Nullable Object[] cells = new Object[names.size()];
      for (int i = 0; i < cells.length; i++) {
        ColumnType type = types.get(i);
        List<@Nullable Object> values = new ArrayList<>();
        for (IndexableField field : doc.getFields(names.get(i))) {
          values.add(cell(field, type));
        }
        cells[i] = values.size() > 1 ? values : values.isEmpty() ? null : values.get(0);
      }
      report.add(cells);
    }
    report.print(format.value, out());
    int total = index.searcher().count(query);
    String more = total > hits.length ? "; --limit shows more" : "";
    say(String.format(Locale.ROOT, "%,d of %,d rows%s", hits.length, total, more));
  }

  private static @Nullable Object cell(IndexableField field, ColumnType type) {
    if (field.numericValue() != null) {
      return field.numericValue();
    }
    boolean number = type == ColumnType.INTEGER || type == ColumnType.DECIMAL;
    return number ? new BigDecimal(field.stringValue()) : field.stringValue();
  }
}
