package io.github.rangetree;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.index.Term;
import org.apache.lucene.queryparser.classic.ParseException;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BoxQueryParserTest {
  private static final Dimension PRICE = Dimension.ofDouble("price");
  private static final Dimension YEAR = Dimension.ofInt("year");
  private static final Dimension TIME = Dimension.ofLong("time");

  private static Query parse(String text) throws ParseException {
    return new BoxQueryParser("text", new StandardAnalyzer(), List.of(PRICE, YEAR, TIME))
        .parse(text);
  }

  @Test
  void requiredRangesBecomeOneBoxBesideTheOtherClauses() throws ParseException {
    BoxQuery box = BoxQuery.builder().range(PRICE, 10, true, 20, false).atLeast(YEAR, 2015).build();
    Query make = new TermQuery(new Term("make", "volvo"));
    assertEquals(
        new BooleanQuery.Builder().add(box, Occur.MUST).add(make, Occur.MUST).build(),
        parse("price:[10 TO 20} AND year:[2015 TO *] AND make:volvo"));
    assertEquals(box, parse("+(+year:[2015 TO *]) +price:[1e1 TO 2E+1}"));
  }

  @Test
  void optionalAndProhibitedRangesStayApart() throws ParseException {
    assertEquals(
        "box(year:[1 TO 1]) box(year:[3 TO *])", parse("year:1 OR year:{2 TO *]").toString());
    assertEquals(
        "+box(year:[* TO *]) -box(year:[-5 TO -5])", parse("+year:* -year:\\-5").toString());
  }

  @ParameterizedTest
  @CsvSource({
    "[-1.5 TO .5], -1, 0",
    "[9007199254740993 TO 9007199254740995.5], 9007199254740993, 9007199254740995",
    "{1e-999999999 TO 1e999999999], 1, 9223372036854775807",
    "[1970-01-02 TO 1970-01-03}, 86400000, 172799999",
    "[1970-01-01T00:01 TO 1970-01-01T01:00:01.5+01:00], 60000, 1500"
  })
  void boundsAreExact(String range, long min, long max) throws ParseException {
    assertEquals(BoxQuery.builder().range(TIME, min, max).build(), parse("time:" + range));
  }

  @ParameterizedTest
  @CsvSource({
    "price:[ten TO 20], price",
    "price:[1f TO 20], price",
    "price:[2001-01-01 TO *], price",
    "time:[2001-02-30 TO *], time",
    "year:20*, year",
    "year:2015~1, year",
    "year:/2.*/, year"
  })
  void badBoundsNameTheFieldAndTheRemedy(String query, String field) {
    String message = assertThrows(ParseException.class, () -> parse(query)).getMessage();
    assertTrue(message.contains("field \"" + field + "\"") && message.contains("write a"), message);
  }

  @Test
  void anyTextGivesAQueryOrAParseError() {
    String[] pieces = {
      "x:",
      "d:",
      "t:",
      "*:",
      "[",
      "]",
      "{",
      "}",
      " TO ",
      "*",
      "?",
      "(",
      ")",
      " AND ",
      " OR ",
      " NOT ",
      "-",
      "+",
      "^",
      "~",
      "/",
      "\"",
      "\\",
      "\\u",
      " ",
      "1",
      "2.5",
      "1e999",
      "1e-99999999999",
      "99999999999999999999",
      "2001-03-01",
      "T25:00",
      "a",
      "\u00e9",
      "\ud800",
      "\0",
      "{9999999}",
      "<1-",
      ">",
      ".",
      "|",
      "x:[1 TO 2]"
    };
    List<Dimension> fields = List.of(Dimension.ofLong("x"), Dimension.ofFloat("d"));
    Random random = Seeds.random(80);
    int parsed = 0;
    for (int round = 0; round < 40_000; round++) {
      String text =
          random
              .ints(1 + random.nextInt(9), 0, pieces.length)
              .mapToObj(i -> pieces[i])
              .collect(Collectors.joining());
      try {
        assertNotNull(
            new BoxQueryParser(
                    "t", new org.apache.lucene.analysis.standard.StandardAnalyzer(), fields)
                .parse(text)
                .toString(),
            text);
        parsed++;
      } catch (ParseException failure) {
        assertFalse(failure.getMessage().isBlank(), text);
      }
    }
    assertTrue(parsed > 2000, "parsed " + parsed);
    for (String text : List.of("(".repeat(5000) + "a", "(\")\" ".repeat(3000), "/a{0,99999999}/")) {
      assertThrows(
          ParseException.class,
          () ->
              new BoxQueryParser(
                      "t", new org.apache.lucene.analysis.standard.StandardAnalyzer(), fields)
                  .parse(text));
    }
  }
}
