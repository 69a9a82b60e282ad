package io.github.rangetree.it;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Random products, and the requests of a shop's pages. Every sum of them is exact. */
final class ShopData {
  static final List<String> SIZES = List.of("S", "M", "L", "XL", "XXL");
  static final List<String> GROUPS =
      List.of(
          "price_d,year_i,sold_dt,brand_s",
          "year_i,stock_b,size_e,tags_ss,ages_is",
          "place_p,weight_f,year_i");
  static final String MEASURES = "price_d,year_i,weight_f,colour_s,ages_is,sold_dt";
  static final List<String> PARTS =
      List.of(
          "page",
          "facet.field",
          "facet.range",
          "facet.interval",
          "facet.query",
          "stats",
          "json.facet");

  private static final List<List<String>> FILTERED =
      GROUPS.stream().map(group -> List.of(group.split(","))).toList();
  private static final Instant FIRST_DAY = Instant.parse("2020-01-01T00:00:00Z");

  private final Random random;
  private List<String> fields = List.of();

  ShopData(Random random) {
    this.random = random;
  }

  private String pick(String... options) {
    return options[random.nextInt(options.length)];
  }

  private String pick(List<String> options) {
    return options.get(random.nextInt(options.size()));
  }

  /** Now and then, one of some options. */
  private String maybe(String... options) {
    return random.nextInt(3) == 0 ? pick(options) : "";
  }

  /** One of a hundred ascending values of a field. */
  private static String value(String field, int step) {
    return switch (field.substring(field.indexOf('_') + 1)) {
      case "d", "f" -> "" + (step - 20) / 4.0;
      case "dt" -> FIRST_DAY.plusSeconds(step * 43_200L).toString();
      case "s", "ss" -> "" + (char) ('a' + step / 25) + (char) ('a' + step % 25 / 3);
      case "b" -> "" + (step > 30);
      case "e" -> SIZES.get(step / 25);
      case "p" -> (step - 50) + "," + (step * 37 % 100 - 50);
      default -> "" + (step - 20);
    };
  }

  private String value(String field) {
    return value(field, random.nextInt(100));
  }

  String document(int id) {
    StringJoiner doc = new StringJoiner(",", "{", "}");
    doc.add("'id':'" + id + "','text':'" + pick("red", "red red blue", "blue") + "'");
    for (String field :
        Stream.concat(FILTERED.stream().flatMap(List::stream), Stream.of("colour_s", "other_s"))
            .distinct()
            .toList()) {
      boolean several = field.matches(".*_(ss|is)") && random.nextInt(5) == 0;
      int values = several ? random.nextInt(4) : Math.min(1, random.nextInt(15));
      doc.add(
          "'"
              + field
              + "':"
              + Stream.generate(() -> "'" + value(field) + "'").limit(values).toList());
    }
    return doc.toString();
  }

  private String range(String field) {
    int low = random.nextInt(35);
    return field
        + pick(":[", ":{")
        + pick("*", value(field, low), value(field, low))
        + " TO "
        + pick("*", value(field, low + 30 + random.nextInt(35)), value(field, 99))
        + pick("]", "}");
  }

  /** A filter, with some local parameters. */
  private String filter(String field, String local) {
    String plain = local.isEmpty() ? "" : "{!" + local + "}";
    if (field.endsWith("_p")) {
      return "{!bbox sfield=place_p pt=5,5 d=" + (2000 + random.nextInt(3000)) + " " + local + "}";
    }
    if (field.matches(".*_(s|ss|b|e)") && random.nextInt(3) > 0) {
      return pick(
          "{!term f=" + field + " " + local + "}" + value(field),
          "{!terms f="
              + field
              + " "
              + local
              + "}"
              + value(field)
              + ","
              + value(field)
              + ","
              + value(field),
          plain + field + ":(" + value(field) + " OR " + value(field) + ")",
          plain + "-" + field + ":" + value(field));
    }
    String range = field.endsWith("_b") ? field + ":*" : range(field);
    return plain
        + pick(range, range, range, range, "filter(" + maybe("-") + range + ")", "-" + range);
  }

  /** A field of the request's group or a measure, with one of some suffixes. */
  private String field(String suffixes) {
    return pick(
        Stream.of(fields, fields, List.of(MEASURES.split(",")), List.of("other_s"))
            .flatMap(List::stream)
            .filter(field -> field.matches(".*_(" + suffixes + ")"))
            .toList());
  }

  private String excluded() {
    return pick(fields) + maybe("," + pick(fields), ",nothing", ",main");
  }

  /** Parameters, as names and values in turn. */
  List<String> request() {
    fields = FILTERED.get(Math.max(0, random.nextInt(4) - 1));
    List<String> all = new ArrayList<>();
    for (String field : fields) {
      if (random.nextInt(4) > 0) {
        String local = random.nextInt(5) == 0 ? "" : "tag=" + field;
        all.addAll(
            List.of("fq", filter(field, local + (random.nextInt(12) == 0 ? " cache=false" : ""))));
      }
    }
    String first = field("d|f|i|dt|s|is|e");
    all.addAll(
        List.of(
            "q",
            random.nextInt(4) > 0
                ? "*:*"
                : pick(
                    "{!tag=main}text:red",
                    "{!tag=main}" + range("year_i"),
                    "-" + range("year_i"),
                    "{!bool filter='"
                        + range("year_i")
                        + "' filter='"
                        + range("price_d")
                        + "' must=text:blue}"),
            "sort",
            first + pick(" asc", " desc") + ",id asc",
            "rows",
            pick("0", "3", "25"),
            "start",
            pick("0", "0", "30"),
            "fl",
            "id",
            "facet",
            "true",
            "stats",
            "true"));
    for (int i = 0; i < 4; i++) {
      String local = "{!key=k" + i + maybe(" ex=" + excluded()) + " ";
      all.addAll(
          switch (random.nextInt(6)) {
            case 0, 1 -> fieldFacet(local);
            case 2 -> rangeFacet(local);
            case 3 -> intervalFacet(local, all);
            case 4 -> List.of("facet.query", local + "}" + maybe("-") + range(field("d|f|i|dt|s")));
            default ->
                List.of(
                    "stats.field",
                    local
                        + pick(
                            "min=true max=true",
                            "count=true missing=true",
                            "mean=true sum=true",
                            "")
                        + "}"
                        + field("d|f|i|is|dt"));
          });
    }
    // As a local parameter of a range, its effect depends on which shard answers first.
    all.addAll(random.nextInt(6) == 0 ? List.of("facet.mincount", "12") : List.of());
    if (random.nextBoolean()) {
      all.addAll(List.of("json.facet", level(2)));
    }
    return all;
  }

  private List<String> fieldFacet(String local) {
    String field = field("s|ss|b|e|i|is|dt");
    boolean string = field.matches(".*_ss?");
    return List.of(
        "facet.field",
        local
            + maybe(
                "facet.limit=2 ",
                "facet.limit=-1 ",
                "facet.limit=0 ",
                "facet.limit=5 facet.offset=2 ")
            + maybe("facet.mincount=1 ", "facet.mincount=9 ")
            + maybe("facet.missing=true ")
            + maybe("facet.sort=index ", "facet.sort=count ")
            + (string
                ? maybe(
                    "facet.prefix=b ",
                    "facet.contains=c ",
                    "facet.excludeTerms=aa,bb ",
                    "facet.method=enum ",
                    "terms=ab,zz,ca ")
                : "")
            + "}"
            + field);
  }

  private String gap(String field) {
    return field.endsWith("dt")
        ? pick("+7DAYS", "+1MONTH")
        : field.matches(".*_[df]") ? pick("2.5", "3.3") : pick("7", "10");
  }

  private List<String> rangeFacet(String local) {
    String field = field("d|f|i|is|dt");
    return List.of(
        "facet.range",
        local
            + ("facet.range.start=" + value(field, 10) + " facet.range.end=" + value(field, 80))
            + (" facet.range.gap='" + gap(field) + "'")
            + maybe(" facet.range.hardend=true")
            + maybe(" facet.range.other=all", " facet.range.other=after")
            + maybe(
                " facet.range.include=edge",
                " facet.range.include=all",
                " facet.range.include=upper")
            + maybe(" facet.range.method=dv")
            + "}"
            + field);
  }

  private String interval(String field) {
    int low = random.nextInt(50);
    return pick("[", "(")
        + pick("*", value(field, low), value(field, low))
        + ","
        + pick("*", value(field, low + random.nextInt(50)))
        + pick("]", ")");
  }

  private List<String> intervalFacet(String local, List<String> others) {
    String field = field("d|f|i|is|dt");
    String set = "f." + field + ".facet.interval.set";
    return others.contains(set)
        ? List.of()
        : List.of(
            "facet.interval",
            local + "}" + field,
            set,
            "{!key=a}" + interval(field),
            set,
            interval(field));
  }

  private String metric() {
    return "\"" + pick("sum", "avg", "min", "max") + "(" + field("d|f|i|is|dt") + ")\"";
  }

  private String level(int depth) {
    StringJoiner parts = new StringJoiner(",", "{", "}");
    for (int i = random.nextInt(depth + 1); i > 0; i--) {
      String domain =
          depth < 2
              ? ""
              : pick(
                  "",
                  ",domain:{excludeTags:\"" + excluded() + "\"}",
                  ",excludeTags:[" + pick(fields) + "]",
                  ",domain:{filter:\"" + range("year_i") + "\"}");
      parts.add("f" + i + ":{" + jsonFacet() + domain + ",facet:" + level(depth - 1) + "}");
    }
    return parts.add("first:" + metric() + maybe(",second:" + metric())).toString();
  }

  private String jsonFacet() {
    String number = field("d|f|i|is|dt");
    String term = field("s|ss|b|e|i|is");
    return switch (random.nextInt(5)) {
      case 0 -> "type:query,q:\"" + maybe("-") + range(field("d|i|s")) + "\"";
      case 1 ->
          ("type:range,field:"
                  + number
                  + ",start:\""
                  + value(number, 10)
                  + "\",end:\""
                  + value(number, 80))
              + ("\",gap:\"" + gap(number) + "\"")
              + maybe(",hardend:true")
              + maybe(",other:all", ",other:[before,after]")
              + maybe(",include:edge", ",include:\"upper,outer\"", ",include:all")
              + maybe(",mincount:20");
      case 2 ->
          ("type:range,field:" + number + ",ranges:[{range:\"" + interval(number) + "\"},{from:\"")
              + (value(number) + "\"" + maybe(",inclusive_from:false") + "}]");
      default ->
          ("type:terms,field:" + term + ",limit:" + pick("2", "2", "6", "0", "-1"))
              + maybe(",offset:1", ",overrequest:0")
              + pick("", ",refine:true")
              + maybe(
                  ",sort:index", ",sort:\"count asc\"", ",sort:{first:desc}", ",sort:\"first asc\"")
              + maybe(",missing:true", ",numBuckets:true", ",mincount:5")
              + (term.matches(".*_ss?") ? maybe(",prefix:b") : "");
    };
  }
}
