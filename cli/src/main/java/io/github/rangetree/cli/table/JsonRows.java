package io.github.rangetree.cli.table;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * JSON Lines, or one array of objects. Nested objects give dotted names, and a list is kept as its
 * text.
 */
final class JsonRows implements Rows {
  private static final JsonFactory JSON = new JsonFactory();

  private final Source source;
  private final long lastLine;
  private final char decimalMark;
  private final Map<String, Integer> positions = new LinkedHashMap<>();

  /** Reads the whole file for its names, since any row may bring a new one. */
  JsonRows(Source source, TableOptions options) throws IOException {
    this.source = source;
    this.lastLine = options.lastLine;
    this.decimalMark = options.decimal == TableOptions.Decimal.COMMA ? ',' : '.';
    forEach("Reading names", (cells, line) -> {});
  }

  static boolean looksLikeJson(Source source) throws IOException {
    char[] start = new char[1024];
    try (Reader text = source.open("Reading")) {
      return new String(start, 0, Math.max(0, text.read(start)))
          .matches("(?s)\\s*(\\[\\s*)?\\{\\s*[\"}].*");
    } catch (CharacterCodingException failure) {
      throw source.unreadable(failure, 1);
    }
  }

  @Override
  public List<String> names() {
    return List.copyOf(positions.keySet());
  }

  @Override
  public String layout() {
    return "JSON Lines";
  }

  @Override
  public void forEach(String work, Sink sink) throws IOException {
    try (Source.Text text = source.open(work);
        JsonParser parser = JSON.createParser(text)) {
      parser.enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);
      for (List<String> cells = next(parser); cells != null; cells = next(parser)) {
        text.rowEnded();
        sink.accept(cells, line(parser));
      }
    }
  }

  private static long line(JsonParser parser) {
    return parser.currentTokenLocation().getLineNr();
  }

  private @Nullable List<String> next(JsonParser parser) {
    try {
      JsonToken token = parser.nextToken();
      while (token == JsonToken.START_ARRAY || token == JsonToken.END_ARRAY) {
        token = parser.nextToken();
      }
      if (token == null || line(parser) > lastLine) {
        return null;
      }
      if (token != JsonToken.START_OBJECT) {
        throw new UserError("%s, line %d: a row must be a JSON object", source.name, line(parser));
      }
      List<String> cells = new ArrayList<>(Collections.nCopies(positions.size(), ""));
      readObject(parser, "", cells);
      return cells;
    } catch (JsonProcessingException failure) {
      throw new UserError(
          "%s, line %d: not JSON: %s",
          source.name, parser.currentLocation().getLineNr(), failure.getOriginalMessage());
    } catch (IOException failure) {
      throw source.unreadable(failure, line(parser));
    }
  }

  private void readObject(JsonParser parser, String prefix, List<String> cells) throws IOException {
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String name = prefix + parser.currentName();
      JsonToken token = parser.nextToken();
      if (token == JsonToken.START_OBJECT) {
        readObject(parser, name + ".", cells);
        continue;
      }
      int position = positions.computeIfAbsent(name, unseen -> positions.size());
      if (position >= MAX_COLUMNS) {
        throw new UserError(
            "%s, line %d: more than %d columns", source.name, line(parser), MAX_COLUMNS);
      }
      if (position == cells.size()) {
        cells.add("");
      }
      if (!cells.set(position, cell(parser, token)).isEmpty()) {
        throw new UserError(
            "%s, line %d: two values are named \"%s\"", source.name, line(parser), name);
      }
    }
  }

  private String cell(JsonParser parser, JsonToken token) throws IOException {
    if (token == JsonToken.VALUE_NUMBER_FLOAT) {
      // The flag is about numbers in strings, and must not change JSON's own.
      return parser.getText().replace('.', decimalMark);
    }
    if (token != JsonToken.START_ARRAY) {
      return token == JsonToken.VALUE_NULL ? "" : Column.trim(parser.getText());
    }
    StringWriter list = new StringWriter();
    try (JsonGenerator out = JSON.createGenerator(list)) {
      out.copyCurrentStructure(parser);
    }
    return list.toString();
  }
}
