package io.github.rangetree.opensearch;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.opensearch.cluster.metadata.IndexMetadata;
import org.opensearch.cluster.metadata.MappingMetadata;
import org.opensearch.common.settings.Setting;

/** The setting that declares an index's groups, as in {@code "price,year; lat,lon"}. */
final class GroupSetting {
  static final String KEY = "index.rangetree.groups";

  /** Keeps the plugin in charge of an index, so that merges take its trees out. */
  private static final String NONE = "none";

  static final Setting<String> GROUPS =
      Setting.simpleString(KEY, (String text) -> names(text), Setting.Property.IndexScope);

  private GroupSetting() {}

  /** The field names of each group. */
  static List<List<String>> names(String text) {
    if (text.startsWith("[")) {
      throw new IllegalArgumentException(
          KEY + " is one string, as in \"price,year; lat,lon\", not a list");
    }
    if (text.isBlank() || text.equals(NONE)) {
      return List.of();
    }
    List<List<String>> groups =
        Stream.of(text.split(";"))
            .map(group -> Stream.of(group.split(",")).map(String::strip).toList())
            .distinct()
            .toList();
    groups.forEach(names -> group(names, Dimension::ofLong));
    return groups;
  }

  private static FieldGroup group(List<String> names, Function<String, Dimension> dimension) {
    return FieldGroup.of(
        String.join(",", names), names.stream().map(dimension).toArray(Dimension[]::new));
  }

  /** A group with the encodings of its fields, each from the last mapping that has it. */
  static FieldGroup resolve(List<String> names, List<Map<String, Object>> mappings) {
    return group(names, name -> dimension(name, mappings));
  }

  private static Dimension dimension(String name, List<Map<String, Object>> mappings) {
    Map<?, ?> field = null;
    for (Map<String, Object> mapping : mappings) {
      Map<?, ?> found =
          find(mapping.get("_doc") instanceof Map<?, ?> typed ? typed : mapping, name);
      field = found != null ? found : field;
    }
    if (field == null) {
      throw refusal(name, "is not in the mapping; map it first");
    }
    Dimension.Encoding encoding =
        switch (String.valueOf(field.get("type"))) {
          case "long", "date", "date_nanos", "scaled_float" -> Dimension.Encoding.LONG;
          case "integer", "short", "byte", "half_float" -> Dimension.Encoding.INT;
          case "double" -> Dimension.Encoding.DOUBLE;
          case "float" -> Dimension.Encoding.FLOAT;
          case "unsigned_long" -> Dimension.Encoding.UNSIGNED_LONG;
          default -> throw refusal(name, "is not a number or a date; leave it out");
        };
    if ("false".equals(String.valueOf(field.get("doc_values")))) {
      throw refusal(name, "has no doc values; map it with them, or leave it out");
    }
    return Dimension.of(name, encoding);
  }

  private static @Nullable Map<?, ?> find(Map<?, ?> parent, String path) {
    Object members =
        parent.containsKey("properties") ? parent.get("properties") : parent.get("fields");
    if (!(members instanceof Map<?, ?> children)) {
      return null;
    }
    for (Map.Entry<?, ?> child : children.entrySet()) {
      String name = child.getKey() + ".";
      if (child.getValue() instanceof Map<?, ?> field && (path + ".").startsWith(name)) {
        Map<?, ?> found =
            path.length() < name.length() ? field : find(field, path.substring(name.length()));
        if (found != null) {
          return found;
        }
      }
    }
    return null;
  }

  private static IllegalArgumentException refusal(String field, String problem) {
    return new IllegalArgumentException(KEY + ": field [" + field + "] " + problem);
  }

  static List<Map<String, Object>> mappings(IndexMetadata index) {
    MappingMetadata mapping = index.mapping();
    return mapping == null ? List.of() : List.of(mapping.sourceAsMap());
  }
}
