package io.github.rangetree.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TypedQueriesTest {
  private static final String CARS =
      """
      id,make,price,year,sold,epoch,lon,size
      a,saab,-3,1999,1999-12-31 23:30,946683000,179.25,9
      b,volvo,5,2000,2000-01-01 00:00,946684800,-179.25,10
      c,saab,10,2005,2005-06-15 12:00,1118836800,0,big
      d,audi,12,2019,2019-12-31 18:00,1577815200,-180,
      e,volvo,20,2020,2020-01-01 00:00,1577836800,,
      f,audi,100,2020,2020-01-01 09:30,1577871000,,
      g,saab,,2020,2020-01-31 15:00,1580482800,,
      h,,7,2020,2020-02-01 00:00,1580515200,,
      """;

  @TempDir static Path folder;
  private static Path index;

  @BeforeAll
  static void index() throws IOException {
    index = folder.resolve("cars");
    Run.ok(
        "index",
        Files.writeString(folder.resolve("cars.csv"), CARS),
        "--fields",
        "make,price,year,sold",
        "--out",
        index);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sold:[2020-01-01 TO 2020-01-31] | 2 | With --whole-days it means all of it, and 3 rows match",
        "sold:2020-01-01 | 1 | --whole-days",
        "sold:{2019-12-31 TO 2020-01-31] | 3 | --whole-days",
        "sold:[2020-01-01 TO 2020-02-01] | 4 |",
        "sold:[2020-01 TO 2020-01] | 3 |",
        "sold:[2000 TO 2005] | 2 |",
        "year:[2000-01-01 TO 2005-12-31] | 0 | if years 2000",
        "epoch:>=2020-01-01 | 0 | If it holds seconds write 1577836800",
        "price:>10 | 3 |",
        "Price >= 10 and MAKE != audi | 2 |",
        "price:-3 | 1 |",
        "sold:+292278994-08-17 | 0 |",
        "NOT make:saab | 5 |",
        "-make:saab | 5 |",
        "make:audi OR NOT price:[0 TO 50] | 4 |",
        "make:saab AND year:2005 OR make:audi AND year:2020 | 2 |",
        "make:saab year:2020 | 6 | A space between clauses means OR",
        "price:[1 to 12] | 4 |",
        "lon:[170 TO -170] | 0 | lon:(>=170 OR <=-170)",
        "lon:(>=170 OR <=-170) | 3 |",
        "size:[9 TO 10] | 0 | holds text",
        "make:Saab | 0 | did you mean \"saab\"",
        "make:fiat | 0 | No row has \"fiat\""
      })
  void aQueryGetsTheAnswerMeantOrANote(String query, String count, String note) {
    Run run = Run.of("count", index, query);
    assertEquals(count, run.out().strip(), run.err());
    assertTrue(note == null ? run.err().isEmpty() : run.err().contains(note), run.err());
  }

  @Test
  void wholeDaysTakeAFlag() {
    assertEquals(
        new Run(0, "3\n", ""),
        Run.of("count", index, "sold:[2020-01-01 TO 2020-01-31]", "--whole-days"));
    assertEquals("2", Run.ok("count", "--whole-days", index, "sold:2020-01-01"));
  }

  @Test
  void aMistakeIsShownInItsPlace() {
    Run.refused("\n  price:[1 12]\n           ^\n", "count", index, "price:[1 12]");

    Run.refused("a value with spaces needs quotes", "count", index, "make:alfa romeo");
  }

  @Test
  void flagsWorkOrShowWhatDoes() {
    assertEquals(
        "from,to,count\n2019-12-31,2020-01-01,1\n2020-01-01,2020-01-02,2",
        Run.ok(
            "histogram",
            index,
            "sold:[2019 TO 2020-01-02]",
            "--field",
            "sold",
            "--width",
            "1d",
            "--format",
            "csv"));
    Run.refused("plain number", "histogram", index, "*:*", "--field", "price", "--width", "1d");
    Run.refused(
        "a time like 15m", "histogram", index, "*:*", "--field", "sold", "--width", "1month");
    Run.refused(
        "America/Los_Angeles", "histogram", index, "*:*", "--field", "sold", "--zone", "PST");
    Run.refused("Asia/Tokyo", "histogram", index, "*:*", "--field", "sold", "--zone", "tokyo");
    Run.refused(
        "like UTF-8", "index", "x", "--fields", "a,b", "--out", "y", "--encoding", "ansi 1");
  }
}
