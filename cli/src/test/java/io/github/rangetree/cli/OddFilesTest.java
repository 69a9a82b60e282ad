package io.github.rangetree.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Files that are ambiguous, ragged or hostile: each is read rightly, or refused with its line and a
 * flag.
 */
class OddFilesTest {
  @TempDir Path folder;

  private Path index() {
    return folder.resolve("index");
  }

  private Object[] command(String text, String... flags) throws IOException {
    Path file = Files.writeString(folder.resolve("table.csv"), text);
    return Stream.concat(
            Stream.of("index", file, "--fields", "a,b", "--out", index(), "--overwrite"),
            Stream.of(flags))
        .toArray();
  }

  private String count(String query) {
    return Run.ok("count", index(), query);
  }

  @Test
  void ambiguousCellsNeedTheirFlag() throws IOException {
    String dates = "a,b\n01/01/2020,1\n03/04/2020,2\n";
    Run.refused(
        "line 3: \"03/04/2020\" in column \"a\" may be 2020-04-03 or 2020-03-04; pass --date-order",
        command(dates));
    Run.ok(command(dates, "--date-order", "mdy"));
    assertEquals("1", count("a:2020-03-04"));
    String numbers = "a\tb\n1\t1,234\n";
    Run.refused(
        "line 2: \"1,234\" in column \"b\" may be 1234 or 1.234; pass --decimal", command(numbers));
    Run.ok(command(numbers, "--decimal", "comma"));
    assertEquals("1", count("b:1.234"));
    Run.ok(command("{\"a\":\"1,234\",\"b\":1.234}", "--decimal", "comma"));
    assertEquals("1", count("a:1.234 AND b:1.234"));
    Run.refused("--decimal", command("a;b\n1;1.234\n"));
    assertTrue(
        Run.of(command("a;b;c\n1;2;1,234\n")).err().contains("Kept as text, because of line 2"));
  }

  @Test
  void raggedRowsNeedTheirFlag() throws IOException {
    String wide = "a,b\n1958-03,2,3\n";
    Run.refused("line 2: 2 names over 3 columns", command(wide));
    Run.ok(command(wide, "--names", "a,extra,b"));
    assertEquals("1", count("a:1958-03-01 AND b:3"));
    String footer = "a,b\n1,2\n3\nSource: none\n";
    Run.refused("line 3: the row ends before column \"b\"", command(footer));
    Run.refused("line 4", command(footer, "--pad-rows"));
    Run.ok(command(footer, "--pad-rows", "--last-line", "3"));
    assertEquals("2", count("*:*"));
    Run.ok(
        command(
            "1:-999\n3:4\n",
            "--header-line",
            "0",
            "--names",
            "a,b",
            "--delimiter",
            ":",
            "--missing",
            "-999"));
    assertEquals("1", count("b:*"));
  }

  @Test
  void aLateDecimalRetypesNothingSilently() throws IOException {
    Run run = Run.of(command("a,b,c\n" + "1,2,3\n".repeat(50_000) + "1,2.5,x\n"));
    assertTrue(
        run.err().contains("b (decimal)")
            && run.err().contains("Kept as text, because of line 50002"),
        run.err());
    assertEquals("1", count("b:{2 TO 3]"));
    Run.refused("line 3", command("a,b\n1,9007199254740993\n1,0.5\n"));
  }

  @Test
  void aStrayByteIsNoCodePage() throws IOException {
    Object[] command = command("");
    Files.write(
        (Path) command[1],
        "a,b,c\n1,2,\u00e9\n1,2,\u00c3\u00a9\n".getBytes(StandardCharsets.ISO_8859_1));
    Run.refused("line 2: a byte is not UTF-8", command);
    Run.ok(Stream.concat(Stream.of(command), Stream.of("--encoding", "windows-1251")).toArray());
    assertEquals("1", count("c:й"));
  }

  @Test
  void limitsGiveAClearRefusal() throws IOException {
    Run.refused("quote not closed", command("a,b\n1,\"" + "x".repeat(5_000_000)));
    Run.refused("more than 1000 columns", command("a,b" + ",c".repeat(2000) + "\n"));
    Run.refused("no header", command("\n\n"));
    Run.refused("line 2: not JSON", command("{\"a\":1,\"b\":2}\n{\"a\":1,}\n"));
    Run.ok(command("a,b\n1,2\n"));
    Run.refused("nested", "count", index(), "(".repeat(500) + "a:1" + ")".repeat(500));
    Run.refused("longer than", "count", index(), "a:1 ".repeat(9000));
  }

  @Test
  void namesWorkAsTheHeaderHasThem() throws IOException {
    String text =
        "Title\nBody Mass (g),Δ 13 C (o/oo),J-D,Région\n4500,-25.5,1,Île\n3000,-25.5,2,x\n";
    InputStream keyboard = System.in;
    System.setIn(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)));
    try {
      Run.ok("index", "-", "--fields", "body mass (g),Δ 13 C (o/oo)", "--out", index());
    } finally {
      System.setIn(keyboard);
    }
    assertEquals("1", count("Body Mass (g):[4000 TO 5000] AND Δ 13 C (o/oo):[-26 TO -25]"));
    assertEquals("1", count("(\"body mass (g)\":[4000 TO 5000] AND -j-d:2) AND region:Île"));
    assertEquals("1", count("body_mass_g:3000 AND J\\-D:2 AND Body\\ Mass\\ \\(g\\):3000"));
    Run.refused("Did you mean \"Région\"?", "count", index(), "regoin:x");
  }

  @Test
  void cellTextStaysText() throws IOException {
    Run.ok(command("a,b,c\n1,-2,=cmd()\u001b[2Jx\n"));
    assertEquals(
        "a,b,c\n1,-2,'=cmd()\uFFFD[2Jx", Run.ok("search", index(), "*:*", "--format", "csv"));
    assertFalse(Run.ok("search", index(), "*:*").contains("\u001b"));
    assertTrue(Run.ok("search", index(), "*:*", "--format", "json").contains("=cmd()\\u001b[2Jx"));
  }

  @Test
  void theToolDescribesItself() {
    assertTrue(Run.ok("--version").contains("Lucene"));
    assertTrue(Run.ok("completion").contains("--date-order"));
    assertTrue(Run.ok("compare", "--help").contains("Example:"));
  }
}
