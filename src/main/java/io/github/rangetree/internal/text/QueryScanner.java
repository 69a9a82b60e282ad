package io.github.rangetree.internal.text;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.lucene.queryparser.classic.ParseException;
import org.jspecify.annotations.Nullable;

/** A place in a query's text, which moves over its words and symbols. */
final class QueryScanner {
  private static final int SHOWN = 60;
  private static final Pattern ESCAPE = Pattern.compile("(?s)\\\\(?:u(\\p{XDigit}{4})|(.))");

  /** An apostrophe opens a quotation only if another one ends a word. */
  private static final Pattern APOSTROPHES = Pattern.compile("'[^']*+'(?![^\\s)\\]}])");

  private final String text;
  private int at;

  QueryScanner(String text) {
    this.text = text;
  }

  private static boolean isSpace(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c);
  }

  /** Moves past any spaces, and returns the place. */
  int place() {
    while (at < text.length() && isSpace(text.charAt(at))) {
      at++;
    }
    return at;
  }

  void moveTo(int place) {
    at = place;
  }

  String since(int place) {
    return text.substring(place, at).strip();
  }

  boolean ended() {
    return place() == text.length();
  }

  boolean sees(String symbol) {
    return text.regionMatches(true, place(), symbol, 0, symbol.length());
  }

  boolean sees(Pattern pattern) {
    return pattern.matcher(text).region(place(), text.length()).lookingAt();
  }

  /** Whether a character follows with no space before it. */
  boolean touches(char symbol) {
    return at < text.length() && text.charAt(at) == symbol;
  }

  boolean take(String symbol) {
    boolean seen = sees(symbol);
    at += seen ? symbol.length() : 0;
    return seen;
  }

  /** What a pattern matches here, or null. */
  @Nullable String take(Pattern pattern) {
    Matcher match = pattern.matcher(text).region(place(), text.length());
    if (!match.lookingAt()) {
      return null;
    }
    at = match.end();
    return match.group();
  }

  /** The text up to a space or one of some characters, with its escapes. */
  String word(String stops) throws ParseException {
    int start = place();
    while (at < text.length() && !isSpace(text.charAt(at)) && stops.indexOf(text.charAt(at)) < 0) {
      step();
    }
    return text.substring(start, at);
  }

  private void step() throws ParseException {
    if (text.charAt(at) == '\\' && ++at == text.length()) {
      throw error(
          at - 1, "a backslash needs a character after it; write \\\\ for the backslash itself");
    }
    at++;
  }

  /** The text between quotes without its escapes, or null if no quote opens here. */
  @Nullable String quoted() throws ParseException {
    String closers =
        sees("\"")
            ? "\""
            : sees("\u201C") || sees("\u201E") ? "\u201D\u201C" : sees(APOSTROPHES) ? "'" : "";
    return closers.isEmpty()
        ? null
        : unescape(enclosed(closers, "this quote is not closed; write \"two words\""));
  }

  /** The text after the character here, up to a closing one. */
  String enclosed(String closers, String otherwise) throws ParseException {
    int start = at++;
    while (at < text.length() && closers.indexOf(text.charAt(at)) < 0) {
      step();
    }
    if (at == text.length()) {
      throw error(start, otherwise);
    }
    return text.substring(start + 1, at++);
  }

  static String unescape(String word) {
    return word.indexOf('\\') < 0
        ? word
        : ESCAPE
            .matcher(word)
            .replaceAll(
                escape ->
                    Matcher.quoteReplacement(
                        escape.group(1) == null
                            ? escape.group(2)
                            : Character.toString(Integer.parseInt(escape.group(1), 16))));
  }

  /** A refusal, with the text around a place and a mark below it. */
  ParseException error(int place, String what) {
    int from = Math.max(0, place - SHOWN);
    String shown =
        text.substring(from, Math.min(text.length(), place + SHOWN)).replaceAll("\\p{Cc}", " ");
    return new ParseException(
        "Cannot parse the query at character "
            + (place + 1)
            + ": "
            + what
            + "\n  "
            + shown
            + "\n  "
            + " ".repeat(place - from)
            + "^");
  }
}
