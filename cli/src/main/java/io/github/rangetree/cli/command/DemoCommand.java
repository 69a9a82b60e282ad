package io.github.rangetree.cli.command;

import io.github.rangetree.BoxAggregates;
import io.github.rangetree.Buckets;
import io.github.rangetree.cli.index.NumericField;
import io.github.rangetree.cli.index.OpenIndex;
import io.github.rangetree.cli.index.QueryReader;
import io.github.rangetree.cli.index.TableIndexer;
import io.github.rangetree.cli.output.Report;
import io.github.rangetree.cli.table.Table;
import io.github.rangetree.cli.table.TableOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.StringJoiner;
import org.apache.lucene.document.DoubleField;
import org.apache.lucene.document.LongField;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.util.IOSupplier;
import picocli.CommandLine.Command;

@Command(
    name = "demo",
    description = "Indexes the GeoNames cities and times a few boxes beside Lucene's BKD trees.")
final class DemoCommand extends Task {
  private static final List<String> FIELDS = List.of("latitude", "longitude", "population");

  private record Box(
      String name, double south, double north, double west, double east, long people) {
    String text() {
      return String.format(
          Locale.ROOT,
          "latitude:[%.0f TO %.0f] AND longitude:[%.0f TO %.0f]%s",
          south,
          north,
          west,
          east,
          people == 0 ? "" : " AND population:[" + people + " TO *]");
    }

    Query conjunction() {
      BooleanQuery.Builder all = new BooleanQuery.Builder();
      all.add(DoubleField.newRangeQuery("latitude", south, north), Occur.FILTER);
      all.add(DoubleField.newRangeQuery("longitude", west, east), Occur.FILTER);
      if (people > 0) {
        all.add(LongField.newRangeQuery("population", people, Long.MAX_VALUE), Occur.FILTER);
      }
      return all.build();
    }
  }

  private static final List<Box> BOXES =
      List.of(
          new Box("Large cities of Europe", 35, 60, -10, 30, 100_000),
          new Box("Southern South America", -56, -10, -80, -35, 0),
          new Box("Towns around the Alps", 45, 48, 6, 14, 5_000));

  @Override
  void run() throws IOException {
    try (ScratchFolder work = new ScratchFolder(Path.of(System.getProperty("java.io.tmpdir")));
        InputStream cities =
            DemoCommand.class.getResourceAsStream("/io/github/rangetree/cli/cities.csv.gz")) {
      Path folder = work.path;
      Path file = folder.resolve("cities.csv.gz");
      Files.copy(Objects.requireNonNull(cities), file);

      Path path = folder.resolve("index");
      int rows;
      try (Table table = new Table(file, new TableOptions(), FIELDS)) {
        rows = TableIndexer.index(table, path, TableIndexer.group(table.columns(), FIELDS));
      }
      out().printf(Locale.ROOT, "%,d places from GeoNames (geonames.org, CC BY 3.0)%n", rows);
      try (OpenIndex index = new OpenIndex(path)) {
        for (Box box : BOXES) {
          show(index, box);
        }
        describe(index);
      }
    }
  }

  private Query parse(OpenIndex index, String text) throws IOException {
    return new QueryReader(index, false, this::say).parse(text);
  }

  private void show(OpenIndex index, Box box) throws IOException {
    // A stock searcher, which leaves the conjunction to the BKD trees.
    IndexSearcher searcher = new IndexSearcher(index.reader());
    searcher.setQueryCache(null);
    Query tree = parse(index, box.text());
    Query bkd = box.conjunction();
    int hits = searcher.count(tree);
    if (hits != searcher.count(bkd)) {
      throw new IllegalStateException("the tree and BKD disagree on " + box.text());
    }
    StringJoiner names = new StringJoiner(", ");
    for (ScoreDoc hit : searcher.search(tree, 3).scoreDocs) {
      names.add(searcher.storedFields().document(hit.doc).get("name"));
    }
    out()
        .printf(
            Locale.ROOT, "%n%s%n  %s%n  %,d hits: %s, ...%n", box.name, box.text(), hits, names);
    compare("count ", () -> searcher.count(tree), () -> searcher.count(bkd));
    compare("top 10", () -> searcher.search(tree, 10), () -> searcher.search(bkd, 10));
  }

  private void describe(OpenIndex index) throws IOException {
    NumericField latitude = index.numeric("latitude");
    BoxAggregates cities =
        new BoxAggregates(index.searcher(), parse(index, "population:[100000 TO *]"));
    out().printf(Locale.ROOT, "%nCities of 100,000 or more, by latitude%n");
    HistogramCommand.report(
            latitude,
            cities.histogram(latitude.dimension(), Buckets.ofWidth(10)),
            ZoneOffset.UTC,
            true)
        .print(Report.Format.TABLE, out());
    NumericField longitude = index.numeric("longitude");
    BoxAggregates all = new BoxAggregates(index.searcher(), parse(index, "latitude:[-56 TO 72]"));
    out().printf(Locale.ROOT, "%nAll places%n");
    HeatMapCommand.print(
        HeatMapCommand.count(all, longitude, 80, latitude, 30), longitude, latitude, out());
  }

  private void compare(String operation, IOSupplier<?> tree, IOSupplier<?> bkd) throws IOException {
    double treeTime = Double.MAX_VALUE;
    double bkdTime = Double.MAX_VALUE;
    // The best of several turns each, so that neither pays for the JIT's warm-up.
    for (int turn = 0; turn < 6; turn++) {
      treeTime = Math.min(treeTime, microseconds(tree));
      bkdTime = Math.min(bkdTime, microseconds(bkd));
    }
    out()
        .printf(
            Locale.ROOT,
            "  %s  range tree %7.1f us   BKD conjunction %7.1f us   %5.1fx%n",
            operation,
            treeTime,
            bkdTime,
            bkdTime / treeTime);
    out().flush();
  }

  private static double microseconds(IOSupplier<?> search) throws IOException {
    long start = System.nanoTime();
    int runs = 0;
    do {
      search.get();
      runs++;
    } while (System.nanoTime() - start < 60_000_000);
    return (System.nanoTime() - start) / 1e3 / runs;
  }
}
