package io.github.rangetree.it;

import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** Random documents and ranges over every numeric type. */
final class OpenSearchData {
  static final List<List<String>> GROUPS =
      List.of(
          List.of("long", "integer", "double", "float"),
          List.of("short", "byte", "half_float", "unsigned_long"),
          List.of("date", "date_nanos", "several", "bare", "bare_unsigned"));

  static final String SETTING =
      GROUPS.stream().map(group -> String.join(",", group)).collect(Collectors.joining("; "));

  private final Random random;

  OpenSearchData(Random random) {
    this.random = random;
  }

  static String mappings() {
    StringJoiner fields = new StringJoiner(",", "{'properties':{", "}}");
    for (String field : GROUPS.stream().flatMap(List::stream).toList()) {
      String type =
          Map.of("several", "integer", "bare", "double", "bare_unsigned", "unsigned_long")
              .getOrDefault(field, field);
      fields.add(
          "'"
              + field
              + "':{'type':'"
              + type
              + "'"
              + (field.startsWith("bare") ? ",'index':false}" : "}"));
    }
    return fields
        .add(
            "'id':{'type':'long'},'tag':{'type':'keyword'},'parts':{'type':'nested','properties':{'size':{'type':'long'}}}")
        .toString();
  }

  /** One of a hundred ascending values of a field. */
  private static String value(String field, int step) {
    return switch (field) {
      case "double", "float", "half_float", "bare" -> Double.toString((step - 50) / 3.0);
      case "unsigned_long", "bare_unsigned" ->
          BigInteger.valueOf(step)
              .multiply(BigInteger.TEN.pow(17))
              .add(BigInteger.valueOf(step).shiftLeft(56))
              .toString();
      case "date", "date_nanos" ->
          "'" + Instant.parse("2020-01-01T00:00:00Z").plusSeconds(step * 40_000L) + "'";
      default -> Integer.toString(step - 50);
    };
  }

  String document(int id) {
    StringJoiner doc =
        new StringJoiner(",", "{", "}").add("'id':" + id).add("'tag':'t" + random.nextInt(4) + "'");
    for (String field : GROUPS.stream().flatMap(List::stream).toList()) {
      int values = field.equals("several") ? random.nextInt(4) : Math.min(1, random.nextInt(15));
      doc.add(
          "'"
              + field
              + "':"
              + random.ints(values, 0, 100).mapToObj(step -> value(field, step)).toList());
    }
    return doc.add(
            "'parts':"
                + random
                    .ints(random.nextInt(3), 0, 9)
                    .mapToObj(size -> "{'size':" + size + "}")
                    .toList())
        .toString();
  }

  /** Two or more members of a {@code range} or {@code range_box}, on the fields of one group. */
  List<String> ranges() {
    List<String> fields = new ArrayList<>(GROUPS.get(random.nextInt(GROUPS.size())));
    Collections.shuffle(fields, random);
    return fields.subList(0, 2 + random.nextInt(2)).stream()
        .map(field -> "'" + field + "':" + bounds(field))
        .toList();
  }

  private String bounds(String field) {
    int low = 1 + random.nextInt(50);
    String from = (random.nextBoolean() ? "'gte':" : "'gt':") + value(field, low);
    String to =
        (random.nextBoolean() ? "'lte':" : "'lt':") + value(field, low + random.nextInt(49));
    return "{"
        + switch (random.nextInt(6)) {
          case 0 -> from;
          case 1 -> to;
          case 2 ->
              field.startsWith("date")
                  ? "'gt':'05.01.2020||/d','lte':'10.02.2020','format':'dd.MM.yyyy','time_zone':'+05:30'"
                  : field.matches("long|integer|short") ? "'gt':-20.5,'lte':30.5" : from;
          case 3 -> field.startsWith("date") ? from + ",'lt':'now-1d/d'" : from + "," + to;
          default -> from + "," + to;
        }
        + "}";
  }

  static String clauses(List<String> ranges) {
    return ranges.stream().map(range -> "{'range':{" + range + "}}").toList().toString();
  }
}
