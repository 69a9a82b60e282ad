package io.github.rangetree;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.queryparser.classic.ParseException;
import org.apache.lucene.queryparser.classic.QueryParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FriendlySyntaxTest {
  private static final List<Dimension> FIELDS =
      List.of(
          Dimension.ofDouble("price"),
          Dimension.ofLong("year"),
          Dimension.ofLong("sold"),
          Dimension.ofKeyword("make"));

  private final List<String> notes = new ArrayList<>();
  private final FriendlySyntax syntax =
      new FriendlySyntax().withDates(List.of("sold")).withNotes(notes::add);

  private static BoxQueryParser parser(FriendlySyntax syntax) {
    BoxQueryParser parser = new BoxQueryParser("text", new StandardAnalyzer(), FIELDS);
    parser.setSyntax(syntax);
    return parser;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "price:>10 | price:{10 TO *]",
        "price >= -1.5 | price:[-1.5 TO *]",
        "price<10 and year≤2000 | price:[* TO 10} AND year:[* TO 2000]",
        "price:-3 | price:\\-3",
        "price = −3 | price:\\-3",
        "price:(-3 or 5) | price:\\-3 price:5",
        "price:(>1 AND <2) | price:{1 TO *] AND price:[* TO 2}",
        "make != saab | +*:* -make:saab",
        "not make:saab | +*:* -make:saab",
        "NOT NOT make:saab | make:saab",
        "make:OR | make:\"OR\"",
        "make:'a b' | make:\"a b\"",
        "make:“a b” | make:\"a b\"",
        "make:http://a | make:\"http://a\"",
        "make:a-b:* | make:a\\-b\\:*",
        "a OR NOT b | a (+*:* -b)",
        "a AND b OR c AND d | (+a +b) (+c +d)",
        "a NOT b | +a -b",
        "a NOT b AND c | +a +(-b +c)",
        "price:[1 to 12} | price:[1 TO 12}",
        "sold:2020 | sold:[2020-01-01 TO 2020-12-31T23:59:59.999]",
        "sold:{2019 TO 2020-02] | sold:[2020-01-01 TO 2020-03-01}",
        "sold:<2020-02 | sold:[* TO 2020-02-01}",
        "sold:2020-01-01 | sold:[2020-01-01 TO 2020-01-01]",
        "sold:>=2020-01-01 09:30 AND year:2020 | sold:[2020-01-01T09:30 TO *] AND year:2020"
      })
  void whatPeopleTypeMeansAClassicQuery(String typed, String classic) throws ParseException {
    assertEquals(parser(null).parse(classic), parser(syntax).parse(typed));
    assertEquals(List.of(), notes);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "red",
        "\"red car\"~2",
        "text:\"red car\"^2",
        "re* OR ca?",
        "red~1",
        "/r.d/",
        "*:*",
        "price:*",
        "+red -car",
        "make:<=50K",
        "+a b OR c",
        "title:(a OR b)^3",
        "make:[a TO b}",
        "a\\:b",
        "title:[a TO *]",
        "make:\\u0041",
        "price:[10 TO 20} AND year:[2015 TO *] AND make:volvo AND red"
      })
  void otherQueriesKeepTheirMeaning(String text) throws ParseException {
    assertEquals(parser(null).parse(text), parser(syntax).parse(text));
  }

  @Test
  void aBareNegationAppliesToAllAlternatives() throws ParseException {
    assertEquals(parser(null).parse("+(a b) -c"), parser(syntax).parse("a OR b NOT c"));
  }

  @Test
  void theClassicSyntaxStaysTheDefault() throws ParseException {
    BoxQueryParser classic = new BoxQueryParser("text", new StandardAnalyzer(), FIELDS);
    assertEquals("-text:a", classic.parse("NOT a").toString());
    assertEquals("box(sold:[2000 TO 2000])", classic.parse("sold:2000").toString());
    assertThrows(ParseException.class, () -> classic.parse("price:>10"));
  }

  @Test
  void wholeDaysAndTheDefaultOperatorAreObeyed() throws ParseException {
    BoxQueryParser parser = parser(syntax.withWholeDays(true));
    parser.setDefaultOperator(QueryParser.Operator.AND);
    assertEquals(
        parser(null).parse("sold:[2020-01-02 TO 2020-02-01} AND red"),
        parser.parse("sold:{2020-01-01 TO 2020-01-31] red"));
    assertEquals(List.of(), notes);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a b | space between clauses means OR",
        "+a b | is optional",
        "price:[170 TO -170] | price:(>=170 OR <=-170)",
        "sold:[2021 TO 2020] | inverted",
        "make:[b TO a] | inverted",
        "make > 9 | 9 comes after 10",
        "make:>50K | part of the value",
        "a OR b -c | all sides of OR",
        "year:>2020-01-01 | seconds write 1577836800, and if years 2020",
        "sold:20200101 | counts milliseconds"
      })
  void whatIsProbablyNotMeantGetsANote(String typed, String words) throws ParseException {
    parser(syntax).parse(typed);
    assertEquals(1, notes.size(), notes::toString);
    assertTrue(notes.get(0).contains(words), notes::toString);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "price:[1 TO | 12 | upper bound is missing",
        "price:[1, 2] | 11 | needs TO",
        "price:[1 TO 2) | 14 | ends with ]",
        "price:[TO 2] | 8 | lower bound is missing",
        "price:> | 8 | price:>10",
        "price:ten | 7 | write a number",
        "price:1* | 7 | takes no pattern",
        "a AND | 6 | clause is missing",
        "OR a | 1 | clause is missing",
        "(a | 1 | not closed",
        "a) | 2 | no parenthesis is open",
        "make:\"a | 6 | quote is not closed",
        "make:/(/ | 6 | pattern is malformed",
        "a^b | 3 | boost needs a number",
        "a\\ | 2 | backslash"
      })
  void aMistakeIsPointedAt(String typed, int character, String words) {
    String message =
        assertThrows(ParseException.class, () -> parser(syntax).parse(typed)).getMessage();
    assertTrue(
        message.contains("character " + character + ": ") && message.contains(words), message);
    assertTrue(
        message.endsWith("\n  " + typed + "\n  " + " ".repeat(character - 1) + "^"), message);
  }
}
