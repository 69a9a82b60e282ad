package io.github.rangetree.it;

import static org.junit.jupiter.api.Assertions.assertNull;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** Compares the responses of twin indices. */
final class Twins {
  private static final Set<String> OWN =
      Set.of("took", "_index", "_shards", "_scroll_id", "pit_id", "profile");

  private Twins() {}

  /** Fails unless they are the same, but for the last digits of a metric that adds up doubles. */
  static void assertSame(JsonElement plain, JsonElement trees, String request) {
    String difference = difference(plain, trees, "");
    assertNull(difference, () -> request.replace('\'', '"'));
  }

  private static String cut(JsonElement response) {
    String text = response.toString();
    return text.substring(0, Math.min(1000, text.length()));
  }

  private static String difference(JsonElement plain, JsonElement trees, String path) {
    if (plain instanceof JsonObject first && trees instanceof JsonObject second) {
      Set<String> names = new TreeSet<>(first.keySet());
      names.addAll(second.keySet());
      names.removeAll(OWN);
      return names.stream()
          .map(name -> difference(first.get(name), second.get(name), path + "/" + name))
          .filter(Objects::nonNull)
          .findFirst()
          .orElse(null);
    }
    if (plain instanceof JsonArray first
        && trees instanceof JsonArray second
        && first.size() == second.size()) {
      return IntStream.range(0, first.size())
          .mapToObj(i -> difference(first.get(i), second.get(i), path + "/" + i))
          .filter(Objects::nonNull)
          .findFirst()
          .orElse(null);
    }
    // The requests name such a metric for its type.
    if (path.matches(".*/(sum|avg|mean)[^/]*(/value)?")
        && plain instanceof JsonPrimitive first
        && trees instanceof JsonPrimitive second
        && first.isNumber()
        && second.isNumber()
        && Math.abs(first.getAsDouble() - second.getAsDouble())
            <= 1e-9 + 1e-12 * Math.abs(first.getAsDouble())) {
      return null;
    }
    return String.valueOf(plain).equals(String.valueOf(trees))
        ? null
        : path
            + ": "
            + (plain == null ? null : cut(plain))
            + " against "
            + (trees == null ? null : cut(trees));
  }
}
