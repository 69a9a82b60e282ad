package io.github.rangetree.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompareTest {
  @TempDir Path folder;

  private Path table() throws IOException {
    return Files.writeString(
        folder.resolve("table.csv"),
        IntStream.range(0, 3000)
            .mapToObj(i -> i + "," + i * 37 % 101 + ",k" + i % 3)
            .collect(Collectors.joining("\n", "<script>,b,kind\n", "\n")));
  }

  @Test
  void aTableGetsAReportInWhichNamesStayText() throws IOException {
    Path page = folder.resolve("report.html");
    String text =
        Run.ok(
            "compare",
            table(),
            "--fields",
            "<script>,b",
            "--millis",
            1,
            "--report",
            page,
            "--scratch",
            folder.resolve("scratch"));
    assertTrue(
        text.contains("all 200 queries gave the same answers")
            && text.contains("bytes per document"),
        text);
    String html = Files.readString(page);
    assertTrue(
        html.contains("&lt;script&gt;") && !html.contains("<script") && html.contains("<polyline"),
        html);
    assertEquals(0, folder.resolve("scratch").toFile().list().length);
  }

  private static Map<Path, String> contents(Path index) throws IOException {
    Map<Path, String> contents = new TreeMap<>();
    for (File file : index.toFile().listFiles()) {
      contents.put(file.toPath(), Files.readString(file.toPath(), StandardCharsets.ISO_8859_1));
    }
    return contents;
  }

  @Test
  void anIndexStaysAsItIsAndQueriesWithoutRangesAreNotWorthIt() throws IOException {
    Path index = folder.resolve("index");
    Run.ok("index", table(), "--fields", "script,b", "--out", index);
    Map<Path, String> before = contents(index);
    Path queries =
        Files.writeString(
            folder.resolve("queries"), "# mine\nb:[1 TO 9] AND script:[* TO 500] AND kind:k1\n");
    assertTrue(
        Run.ok("compare", index, "--fields", "b,script", "--millis", 1, "--queries", queries)
            .matches("(?s).*%\\s+1\\s+1\\s.*"));
    Files.writeString(queries, "kind:k1\n");
    assertTrue(
        Run.ok("compare", index, "--fields", "b,script", "--millis", 1, "--queries", queries)
            .contains("a tree answered none"));
    assertEquals(before, contents(index));
  }
}
