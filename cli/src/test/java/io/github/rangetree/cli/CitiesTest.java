package io.github.rangetree.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command line on the GeoNames cities. */
class CitiesTest {
  @TempDir static Path folder;
  private static Path index;

  @BeforeAll
  static void index() throws IOException {
    Path file = folder.resolve("cities.csv.gz");
    try (InputStream cities = Main.class.getResourceAsStream("cities.csv.gz")) {
      Files.copy(cities, file);
    }
    index = folder.resolve("index");
    Run.ok(
        "index",
        file,
        "--fields",
        "latitude,longitude,population,elevation",
        "--measures",
        "population",
        "--out",
        index);
  }

  @Test
  void countsAreTheKnownOnes() {
    assertEquals(
        "666",
        Run.ok(
            "count",
            index,
            "latitude:[35 TO 60] AND longitude:[-10 TO 30] AND population:[100000 TO *]"));
    assertEquals(
        "3431", Run.ok("count", index, "latitude:[-56 TO -10] AND longitude:[-80 TO -35]"));
    assertEquals(
        "25", Run.ok("count", index, "population:[500000 TO *] AND elevation:[2000 TO *]"));
    assertTrue(Run.ok("inspect", index).endsWith("yes"));
  }

  @Test
  void searchPrintsRows() {
    String query = "population:[7e6 TO *] AND elevation:[2000 TO *]";
    assertEquals(3, Run.ok("search", index, query, "--format", "csv").lines().count());
    assertTrue(Run.ok("search", index, query, "--format", "json").contains("\"name\": \"Bogotá\""));
    assertTrue(
        Run.ok("search", index, query + " AND name:\"Mexico City\"").contains("Mexico City"));
  }

  @Test
  void sortedSearchFindsTheMostPopulous() {
    String rows =
        Run.ok(
            "search",
            index,
            "population:[500000 TO *] AND elevation:[2000 TO *]",
            "--sort",
            "population",
            "--descending",
            "--limit",
            3,
            "--format",
            "csv");
    assertEquals(
        List.of("name", "Mexico City", "Bogotá", "Addis Ababa"),
        rows.lines().map(row -> row.split(",", -1)[0]).toList());
  }

  private static long sumOfLastColumn(String csv) {
    return csv.lines()
        .skip(1)
        .mapToLong(row -> Long.parseLong(row.substring(row.lastIndexOf(',') + 1)))
        .sum();
  }

  @Test
  void aggregatesAgreeWithTheRows() throws IOException {
    String box = "latitude:[-56 TO -10] AND longitude:[-80 TO -35]";
    long[] people =
        Run.ok("search", index, box, "--limit", 9999, "--format", "csv")
            .lines()
            .skip(1)
            .map(row -> row.split(",", -1))
            .mapToLong(cells -> Long.parseLong(cells[cells.length - 3]))
            .sorted()
            .toArray();
    long sum = LongStream.of(people).sum();
    assertEquals(
        "field,count,min,max,sum,mean,p50\npopulation,3431,"
            + people[0]
            + ","
            + people[3430]
            + ","
            + sum
            + ","
            + sum / 3431.0
            + ","
            + people[1715],
        Run.ok(
            "stats", index, box, "--field", "population", "--percentiles", 50, "--format", "csv"));
    assertEquals(
        3431,
        sumOfLastColumn(
            Run.ok(
                "histogram",
                index,
                box,
                "--field",
                "modified",
                "--calendar",
                "year",
                "--format",
                "csv")));
    assertEquals(
        3431,
        sumOfLastColumn(
            Run.ok(
                "histogram",
                index,
                box,
                "--field",
                "latitude",
                "--edges",
                "-60,-30.5,0",
                "--format",
                "csv")));
    assertEquals(
        3431,
        sumOfLastColumn(
            Run.ok(
                "heatmap", index, box, "--x", "longitude", "--y", "latitude", "--format", "csv")));
    assertTrue(Run.ok("histogram", index, box, "--field", "population").contains("█"));
    Run.ok(
        "heatmap",
        index,
        box,
        "--x",
        "longitude",
        "--y",
        "latitude",
        "--image",
        folder.resolve("map.png"));
    assertTrue(javax.imageio.ImageIO.read(folder.resolve("map.png").toFile()).getWidth() > 500);
    Run.refused("65536 buckets", "histogram", index, box, "--field", "population", "--width", 1);
    Run.refused("numeric fields are", "stats", index, box, "--field", "name");
  }

  @Test
  void aBadQueryNamesItsCause() {
    Run.refused("\"lattitude\"", "count", index, "lattitude:[1 TO 2]");
    Run.refused("\"north\" is no bound", "count", index, "latitude:[north TO 2]");
    Run.refused("Cannot parse", "count", index, "latitude:[1 TO");
    Run.refused("needs a field", "count", index, "Paris");
    Run.refused("not a folder", "count", folder.resolve("nowhere"), "*:*");
  }

  @Test
  void theDemoShowsHitsAndTimes() {
    String demo = Run.ok("demo");
    assertTrue(
        demo.contains("666 hits")
            && demo.contains("3,431 hits")
            && demo.contains("BKD conjunction")
            && demo.contains("█")
            && demo.contains("rows in a cell"),
        demo);
  }
}
