package io.github.rangetree.cli.command;

import io.github.rangetree.TreeInfo;
import io.github.rangetree.cli.index.OpenIndex;
import io.github.rangetree.cli.output.Report;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.lucene.index.FilterDirectoryReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SegmentReader;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "inspect",
    description = "Lists the trees of each segment, and whether they are used.",
    footer = "%nExample: rangetree inspect cars")
final class InspectCommand extends Task {
  @Parameters(paramLabel = "DIR", description = "Any Lucene index.")
  private Path directory = Path.of("");

  @Mixin private FormatOption format = new FormatOption();

  @Override
  void run() throws IOException {
    Report report =
        new Report(List.of("segment", "documents", "group", "points", "depth", "bytes", "in use"));
    // Below any soft-deletes wrapper, so that each leaf is a segment of the commit.
    try (OpenIndex index = new OpenIndex(directory)) {
      for (LeafReaderContext leaf : FilterDirectoryReader.unwrap(index.reader()).leaves()) {
        String segment = ((SegmentReader) leaf.reader()).getSegmentName();
        int docs = leaf.reader().maxDoc();
        List<TreeInfo> trees = TreeInfo.of(leaf.reader());
        if (trees.isEmpty()) {
          report.add(segment, docs, null, null, null, null, "no: the segment has no current tree");
        }
        for (TreeInfo tree : trees) {
          String use = tree.problem().map(problem -> "no: " + problem).orElse("yes");
          String group = tree.group().toString();
          report.add(segment, docs, group, tree.points(), tree.depth(), tree.bytes(), use);
        }
      }
    }
    report.print(format.value, out());
  }
}
