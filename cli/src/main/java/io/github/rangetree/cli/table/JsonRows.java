package io.github.rangetree.cli.table;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.Reader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * JSON Lines, an array of objects, or an object that holds such an array. Nested objects give
 * dotted names, and a list gives several values.
 */
final class JsonRows implements Rows {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(64).maxNameLength(1000).build())
          .build();

  private static final String GEOMETRY = "geometry.";
  private static final List<String> AXES = List.of("longitude", "latitude", "altitude");

  private interface Step<T> {
    T take() throws IOException;
  }

  private final Source source;
  private final long lastLine;
  private final char decimalMark;
  private final @Nullable String path;
  private final Map<String, Integer> positions = new LinkedHashMap<>();
  private long firstShape;
  private long rows;
  private long listsInFirstRow;

  /** Reads the whole file for its names, since any row may bring a new one. */
  JsonRows(Source source, TableOptions options, List<String> fields) throws IOException {
    this.source = source;
    this.lastLine = options.lastLine;
    this.decimalMark = options.decimal == TableOptions.Decimal.COMMA ? ',' : '.';
    this.path = options.rowsAt != null ? options.rowsAt : findRows(fields);
    forEach("Reading names", (cells, line) -> {});
  }

  private @Nullable String findRows(List<String> fields) throws IOException {
    try (Source.Text text = source.open("Reading");
        JsonParser parser = JSON.createParser(text)) {
      try {
        return JsonWrapper.find(parser, text, source.name, fields);
      } catch (JsonProcessingException malformed) {
        // Reading the rows meets this again, unless --last-line ends before it.
        return null;
      } catch (IOException failure) {
        throw source.unreadable(failure, line(parser));
      }
    }
  }

  static boolean looksLikeJson(Source source) throws IOException {
    char[] start = new char[1024];
    try (Reader text = source.open("Reading")) {
      return new String(start, 0, Math.max(0, text.read(start)))
          .matches("(?s)\\s*(\\[\\s*)?\\{\\s*[\"}].*");
    } catch (IOException failure) {
      throw source.unreadable(failure, 1);
    }
  }

  @Override
  public List<String> names() {
    return List.copyOf(positions.keySet());
  }

  @Override
  public String layout() {
    return path == null ? "JSON Lines" : "JSON with its rows at " + path;
  }

  @Override
  public List<String> notes() {
    if (rows == 1 && listsInFirstRow > 1) {
      return List.of(
          "The file is one row with several values in its cells. If its lists are columns, save it as a list of objects");
    }
    return firstShape == 0
        ? List.of()
        : List.of(
            "Left out the coordinates of line "
                + firstShape
                + " and any other shape that is no point");
  }

  @Override
  public void forEach(String work, Sink sink) throws IOException {
    try (Source.Text text = source.open(work);
        JsonParser parser = JSON.createParser(text)) {
      String list = path;
      if (list != null
          && !checked(
              parser,
              () ->
                  parser.nextToken() == JsonToken.START_OBJECT
                      && JsonWrapper.enter(parser, text, list))) {
        throw new UserError("%s has no list at \"%s\"; check --rows-at", source.name, list);
      }
      parser.enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);
      rows = 0;
      while (checked(parser, () -> startsRow(parser))) {
        Row cells = checked(parser, () -> new RowReader(parser, text).read());
        if (rows++ == 0) {
          listsInFirstRow =
              IntStream.range(0, cells.size()).filter(i -> cells.values(i).size() > 1).count();
        }
        text.rowEnded();
        sink.accept(cells, line(parser));
      }
    }
  }

  private static long line(JsonParser parser) {
    return parser.currentTokenLocation().getLineNr();
  }

  private <T> T checked(JsonParser parser, Step<T> step) {
    try {
      return step.take();
    } catch (JsonProcessingException failure) {
      // The rest of Jackson's message is about Jackson.
      String cause =
          String.valueOf(failure.getOriginalMessage()).replaceFirst("(?s)[:(].*", "").strip();
      throw new UserError(
          "%s, line %d: not JSON at character %d: %.100s",
          source.name,
          parser.currentLocation().getLineNr(),
          parser.currentLocation().getColumnNr(),
          cause);
    } catch (IOException failure) {
      throw source.unreadable(failure, line(parser));
    }
  }

  private boolean startsRow(JsonParser parser) throws IOException {
    JsonToken token = parser.nextToken();
    while (path == null && (token == JsonToken.START_ARRAY || token == JsonToken.END_ARRAY)) {
      token = parser.nextToken();
    }
    if (token == null || token == JsonToken.END_ARRAY || line(parser) > lastLine) {
      return false;
    }
    if (token != JsonToken.START_OBJECT) {
      throw new UserError("%s, line %d: a row must be a JSON object", source.name, line(parser));
    }
    return true;
  }

  private final class RowReader {
    private final JsonParser parser;
    private final Source.Text text;
    private final Row cells = Row.empty(positions.size());

    RowReader(JsonParser parser, Source.Text text) {
      this.parser = parser;
      this.text = text;
    }

    Row read() throws IOException {
      members("", false);
      return cells;
    }

    private void members(String prefix, boolean inList) throws IOException {
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String name = prefix + parser.currentName();
        if (parser.nextToken() == JsonToken.START_ARRAY && name.equals(GEOMETRY + "coordinates")) {
          coordinates();
        } else {
          value(name, inList);
        }
      }
    }

    private void value(String name, boolean inList) throws IOException {
      if (parser.currentToken() == JsonToken.START_OBJECT) {
        members(name + ".", inList);
      } else if (parser.currentToken() == JsonToken.START_ARRAY) {
        if (parser.nextToken() == JsonToken.END_ARRAY) {
          column(name);
        }
        for (; parser.currentToken() != JsonToken.END_ARRAY; parser.nextToken()) {
          value(name, true);
        }
      } else {
        int column = column(name);
        if (!inList && !cells.get(column).isEmpty()) {
          throw new UserError(
              "%s, line %d: two values are named \"%s\"", source.name, line(parser), name);
        }
        cells.add(column, cell());
      }
    }

    /** GeoJSON lists a point's longitude first. Lists within the list are a shape. */
    private void coordinates() throws IOException {
      for (int axis = 0; parser.nextToken() != JsonToken.END_ARRAY; axis++) {
        if (parser.currentToken().isStructStart()) {
          firstShape = firstShape == 0 ? line(parser) : firstShape;
          JsonWrapper.skip(parser, text);
        } else if (axis < AXES.size()) {
          value(GEOMETRY + AXES.get(axis), false);
        }
      }
    }

    private int column(String name) {
      int column = positions.computeIfAbsent(name, unseen -> positions.size());
      if (column >= MAX_COLUMNS) {
        throw new UserError(
            "%s, line %d: more than %d columns; rows must be objects in a list or on lines of their own",
            source.name, line(parser), MAX_COLUMNS);
      }
      cells.add(column, "");
      return column;
    }

    private String cell() throws IOException {
      return switch (parser.currentToken()) {
        case VALUE_NULL -> "";
        // The flag is about numbers in strings, and must not change JSON's own.
        case VALUE_NUMBER_FLOAT ->
            parser.getText().equals("NaN") ? "" : parser.getText().replace('.', decimalMark);
        default -> Column.trim(parser.getText());
      };
    }
  }
}
