package io.github.rangetree.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeywordsTest {
  @TempDir Path folder;
  private Path table;
  private Path index;

  @BeforeEach
  void index() throws IOException {
    String rows =
        "saab,-3,1999,red\nvolvo,5,2000,blue\nsaab,10,2005,red\naudi,12,2019,red\nvolvo,20,2020,\naudi,100,2020,blue\nsaab,,2020,red\n,7,2020,red\n";
    table = Files.writeString(folder.resolve("cars.csv"), "make,price,year,colour\n" + rows);
    index = folder.resolve("cars");
    Run.ok("index", table, "--fields", "make,price", "--out", index);
  }

  private String csv(Object... arguments) {
    return Run.ok(Stream.concat(Stream.of(arguments), Stream.of("--format", "csv")).toArray())
        .replace('\n', ' ');
  }

  @Test
  void groupsTakeKeywords() {
    assertTrue(Run.ok("inspect", index).matches("(?s).*make:keyword, price:long.*yes"));
    assertEquals("1", Run.ok("count", index, "make:saab AND price:[0 TO 50]"));
    assertEquals("2", Run.ok("count", index, "make:*vo"));
    Run.ok("add", index, "--fields", "colour,year");
    assertTrue(Run.ok("inspect", index).matches("(?s).*colour:keyword, year:long.*yes"));
    assertEquals("2", Run.ok("count", index, "colour:red AND year:2020"));
    for (Path source : List.of(table, index)) {
      assertTrue(
          Run.ok("compare", source, "--fields", "make,year", "--millis", 1)
              .contains("all 200 queries gave the same answers"));
    }
  }

  @Test
  void termsCountsAnyColumn() {
    assertEquals(
        "value,count saab,3 audi,2", csv("terms", index, "*:*", "--field", "make", "--limit", 2));
    assertEquals(
        "value,count 2020,3 2000,1",
        csv("terms", index, "price:[0 TO *]", "--field", "year", "--limit", 2));
    assertEquals(
        "2 of 2 values; 1 rows have none",
        Run.of("terms", index, "*:*", "--field", "colour").err().strip());
    Run.refused("at least 1", "terms", index, "*:*", "--field", "make", "--limit", 0);
    Run.refused("not known to be numeric", "stats", index, "*:*", "--field", "make");
  }

  @Test
  void statsAndHistogramGroupByAField() {
    assertEquals(
        "make,field,count,min,max,sum,mean,p50 saab,price,2,-3,10,7,3.5,-3 audi,price,2,12,100,112,56.0,12",
        csv(
            "stats",
            index,
            "*:*",
            "--field",
            "price",
            "--by",
            "make",
            "--groups",
            2,
            "--percentiles",
            50));
    assertEquals(
        "year,from,to,count 2020,0,50,2 2020,50,200,1",
        csv(
            "histogram",
            index,
            "*:*",
            "--field",
            "price",
            "--edges",
            "0,50,200",
            "--by",
            "year",
            "--groups",
            1));
  }
}
