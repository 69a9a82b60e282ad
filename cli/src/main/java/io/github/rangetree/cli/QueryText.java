package io.github.rangetree.cli;

import io.github.rangetree.cli.table.Column;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Lets a query name its fields as the header does, as in {@code Body Mass (g):[4000 TO 5000]}. */
final class QueryText {
  private static final String BOUNDS_OR_PHRASE =
      "[\\[{][^\\]}]*+[\\]}]|\"(?:[^\"\\\\]++|\\\\.){0,999}+\"|\\\\.";

  private QueryText() {}

  /** The query with each field's own name, escaped for Lucene's parser. */
  static String withEscapedFields(String query, List<String> fields) {
    String known =
        fields.stream()
            .sorted(Comparator.comparing(String::length).reversed())
            .map(field -> Pattern.quote(field) + "|")
            .collect(Collectors.joining());
    Pattern tokens =
        Pattern.compile(
            "(?<![^\\s(+!-])(?<!\\\\.)(?:(?<name>"
                + known
                + "[\\p{L}\\p{N}_][\\p{L}\\p{M}\\p{N}_.-]*+)|\"(?<quoted>[^\"]*+)\"):|"
                + BOUNDS_OR_PHRASE,
            Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
    Matcher token = tokens.matcher(query);
    StringBuilder escaped = new StringBuilder();
    int end = 0;
    for (; token.find(); end = token.end()) {
      String name = token.group("name") != null ? token.group("name") : token.group("quoted");
      escaped.append(query, end, token.start());
      // A backslash before the first character also keeps a name like OR from being an operator.
      escaped.append(
          name == null
              ? token.group()
              : fields
                      .get(Column.find(fields, name))
                      .replaceAll("[^\\p{L}\\p{N}_]|^(?=(?:AND|OR|NOT)$)", "\\\\$0")
                  + ":");
    }
    return escaped.append(query, end, query.length()).toString();
  }
}
