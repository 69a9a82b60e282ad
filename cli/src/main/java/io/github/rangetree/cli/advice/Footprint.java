package io.github.rangetree.cli.advice;

import io.github.rangetree.cli.log.LoggedRequest;
import io.github.rangetree.cli.log.LoggedRequest.Kind;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.StringJoiner;
import java.util.TreeSet;

/**
 * The fields of a request, by what it does with them. Requests with one footprint are one pattern.
 *
 * @param filtered those of the query
 * @param sorted that of the order, if there is one
 * @param bucketed those whose values are counted
 * @param summed those whose values are added up
 */
record Footprint(
    SortedSet<String> filtered,
    SortedSet<String> sorted,
    SortedSet<String> bucketed,
    SortedSet<String> summed) {
  static Footprint of(LoggedRequest request) {
    Footprint footprint =
        new Footprint(request.filtered(), new TreeSet<>(), new TreeSet<>(), new TreeSet<>());
    if (request.sort() != null) {
      footprint.sorted.add(request.sort());
    }
    request
        .aggregates()
        .forEach(
            part ->
                (part.kind() == Kind.SUMS ? footprint.summed : footprint.bucketed)
                    .add(part.field()));
    return footprint;
  }

  /** The fields that a group needs to answer all of it. Hosts want the bucketed ones first. */
  Set<String> grouped() {
    Set<String> fields = new LinkedHashSet<>(bucketed);
    fields.addAll(filtered);
    fields.addAll(sorted);
    return fields;
  }

  Set<String> all() {
    Set<String> fields = grouped();
    fields.addAll(summed);
    return fields;
  }

  @Override
  public String toString() {
    StringJoiner words = new StringJoiner("; ").setEmptyValue("no field");
    List<String> verbs = List.of("filter ", "sort ", "count by ", "sum ");
    List<SortedSet<String>> parts = List.of(filtered, sorted, bucketed, summed);
    for (int i = 0; i < parts.size(); i++) {
      if (!parts.get(i).isEmpty()) {
        words.add(verbs.get(i) + String.join(", ", parts.get(i)));
      }
    }
    return words.toString();
  }
}
