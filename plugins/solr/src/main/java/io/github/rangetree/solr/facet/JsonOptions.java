package io.github.rangetree.solr.facet;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.solr.common.util.StrUtils;
import org.jspecify.annotations.Nullable;

/** The options of one JSON facet. Solr has checked their types already. */
record JsonOptions(String type, Map<?, ?> values) {
  private static final Set<String> COMMON = Set.of("type", "facet", "domain", "excludeTags");

  /** Reads the long form, and the short ones such as {@code {terms: brand}}. */
  static JsonOptions of(Map<?, ?> facet) {
    if (facet.size() > 1) {
      return new JsonOptions(String.valueOf(facet.get("type")), facet);
    }
    Map.Entry<?, ?> only = facet.entrySet().iterator().next();
    String type = String.valueOf(only.getKey());
    return new JsonOptions(
        type,
        only.getValue() instanceof Map<?, ?> options
            ? options
            : Collections.singletonMap(type.equals("query") ? "q" : "field", only.getValue()));
  }

  /** Declines a facet with any other option. */
  void allow(String... names) throws Declined {
    List<String> own = List.of(names);
    Declined.unless(
        values.keySet().stream().allMatch(name -> COMMON.contains(name) || own.contains(name)));
  }

  boolean has(String name) {
    return values.get(name) != null;
  }

  @Nullable String text(String name) {
    return has(name) ? String.valueOf(values.get(name)) : null;
  }

  long number(String name, long otherwise) {
    return values.get(name) instanceof Number number ? number.longValue() : otherwise;
  }

  boolean flag(String name) {
    return Boolean.TRUE.equals(values.get(name));
  }

  /** The members of a list, or of a text with commas between them. */
  List<String> texts(String name, boolean unescaped) {
    if (values.get(name) instanceof String text) {
      return StrUtils.splitSmart(text, ",", unescaped).stream()
          .map(String::trim)
          .filter(each -> !each.isEmpty())
          .toList();
    }
    return values.get(name) instanceof List<?> list
        ? list.stream().map(String::valueOf).toList()
        : List.of();
  }

  /** Those that stand under a name; none if it is absent. */
  JsonOptions within(String name) {
    return new JsonOptions(name, values.get(name) instanceof Map<?, ?> inner ? inner : Map.of());
  }
}
