package io.github.rangetree.cli.log;

import io.github.rangetree.cli.log.LoggedRequest.Kind;
import io.github.rangetree.cli.table.UserError;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/**
 * Reads the body of a search request to OpenSearch or Elasticsearch, as sent or as a slow log has
 * it.
 */
final class BodyReader {
  private static final String[] SEARCHES = {
    "query", "aggs", "aggregations", "post_filter", "sort", "size"
  };

  private final RequestDraft draft;

  BodyReader(RequestDraft draft) {
    this.draft = draft;
  }

  LoggedRequest read(JsonValue body) {
    if (!body.get(SEARCHES).isPresent() && !body.members().isEmpty()) {
      throw new UserError("it is no search request");
    }
    for (String part : List.of("knn", "retriever", "collapse", "rescore")) {
      if (body.get(part).isPresent()) {
        throw new UserError("\"%s\" cannot be replayed", part);
      }
    }
    draft.wholeDays();
    // By default the hosts stop counting at 10,000. A slow log shows "true" as the greatest int.
    draft.total(body.get("track_total_hits").textOr("").matches("true|\\d{7,}"));
    List<Query> filters = new ArrayList<>();
    for (JsonValue query : List.of(body.get("query"), body.get("post_filter"))) {
      if (query.isPresent()) {
        filters.add(query(query));
      }
    }
    draft.size(body.get("size").textOr("10"));
    body.get("sort").items().stream().findFirst().ifPresent(this::sort);
    aggregations(body);
    return draft.finish(RequestDraft.join(filters, Occur.FILTER));
  }

  private void sort(JsonValue first) {
    if (!first.isObject()) {
      draft.sort(first.text(), false);
    } else if (!first.members().isEmpty()) {
      Map.Entry<String, JsonValue> field = first.members().entrySet().iterator().next();
      JsonValue order =
          field.getValue().isObject() ? field.getValue().get("order") : field.getValue();
      draft.sort(field.getKey(), order.textOr("asc").equalsIgnoreCase("desc"));
    }
  }

  private Query query(JsonValue clause) {
    String type = clause.only().getKey();
    JsonValue body = clause.only().getValue();
    return switch (type) {
      case "match_all" -> new MatchAllDocsQuery();
      case "match_none" -> new MatchNoDocsQuery();
      case "bool" -> bool(body);
      case "constant_score" -> query(body.get("filter"));
      case "function_score" ->
          body.get("query").isPresent() ? query(body.get("query")) : new MatchAllDocsQuery();
      case "term" -> draft.term(body.only().getKey(), value(body));
      case "match", "match_phrase" -> draft.match(body.only().getKey(), value(body));
      case "terms" ->
          draft.terms(
              body.only().getKey(),
              body.only().getValue().items().stream().map(JsonValue::text).toList());
      case "prefix" -> draft.wildcard(body.only().getKey(), value(body) + "*");
      case "wildcard" -> draft.wildcard(body.only().getKey(), value(body));
      case "exists" -> draft.wildcard(body.get("field").text(), "*");
      case "range" -> range(body.only().getKey(), body.only().getValue());
      case "range_box" ->
          RequestDraft.join(
              body.members().entrySet().stream()
                  .filter(side -> side.getValue().isObject())
                  .map(side -> range(side.getKey(), side.getValue()))
                  .toList(),
              Occur.FILTER);
      case "query_string" ->
          draft.parse(
              body.get("query").text(),
              body.get("default_operator").textOr("or").equalsIgnoreCase("and"));
      default -> throw new UserError("a \"%.40s\" query cannot be replayed", type);
    };
  }

  private static String value(JsonValue query) {
    JsonValue value = query.only().getValue();
    return (value.isObject() ? value.get("value", "query", "wildcard") : value).text();
  }

  private Query bool(JsonValue body) {
    List<Query> required = new ArrayList<>();
    for (String part : List.of("must", "filter")) {
      body.get(part).items().forEach(clause -> required.add(query(clause)));
    }
    List<JsonValue> should = body.get("should").items();
    String least = body.get("minimum_should_match").textOr(required.isEmpty() ? "1" : "0");
    if (!should.isEmpty() && !least.matches("[01]")) {
      throw new UserError("a minimum_should_match above 1 cannot be replayed");
    }
    // Beside required clauses, optional ones only change the scores.
    if (!should.isEmpty() && (least.equals("1") || required.isEmpty())) {
      required.add(RequestDraft.join(should.stream().map(this::query).toList(), Occur.SHOULD));
    }
    Query hits = RequestDraft.join(required, Occur.FILTER);
    List<JsonValue> excluded = body.get("must_not").items();
    BooleanQuery.Builder rest = new BooleanQuery.Builder().add(hits, Occur.FILTER);
    excluded.forEach(clause -> rest.add(query(clause), Occur.MUST_NOT));
    return excluded.isEmpty() ? hits : rest.build();
  }

  private Query range(String field, JsonValue range) {
    String format = range.get("format").textOr("epoch_millis");
    if (!format.matches(".*(epoch_|date_optional_time|date_time|yyyy-MM-dd).*")) {
      throw new UserError("the date format \"%.40s\" cannot be replayed", format);
    }
    boolean seconds = format.contains("epoch_second") && !draft.holdsPlainNumbers(field);
    boolean withMin =
        !range.get("gt").isPresent() && range.get("include_lower").textOr("true").equals("true");
    boolean withMax =
        !range.get("lt").isPresent() && range.get("include_upper").textOr("true").equals("true");
    return draft.range(
        field,
        bound(field, range.get("gte", "gt", "from"), seconds, !withMin),
        bound(field, range.get("lte", "lt", "to"), seconds, withMax),
        withMin,
        withMax);
  }

  private @Nullable String bound(String field, JsonValue bound, boolean seconds, boolean roundUp) {
    if (!bound.isPresent()) {
      return null;
    }
    String text = bound.text();
    return seconds && text.matches("-?\\d+")
        ? text + "000"
        : DateMath.resolve(text, () -> draft.now(field), roundUp);
  }

  private void aggregations(JsonValue parent) {
    for (JsonValue aggregation : parent.get("aggs", "aggregations").members().values()) {
      aggregation.members().forEach(this::aggregation);
      aggregations(aggregation);
    }
  }

  private void aggregation(String type, JsonValue body) {
    switch (type) {
      case "terms", "cardinality", "value_count", "missing" ->
          draft.aggregate(Kind.TERMS, field(type, body));
      case "histogram", "date_histogram", "auto_date_histogram", "range", "date_range" ->
          draft.aggregate(Kind.BUCKETS, field(type, body));
      case "sum", "avg", "min", "max", "stats" -> draft.aggregate(Kind.SUMS, field(type, body));
      case "filter" -> draft.subset(query(body));
      case "filters" -> {
        JsonValue filters = body.get("filters");
        (filters.isObject() ? filters.members().values() : filters.items())
            .forEach(filter -> draft.subset(query(filter)));
      }
      case "aggs", "aggregations", "meta" -> {}
      default -> {
        // A pipeline works on buckets, and reads no document.
        if (!body.get("buckets_path").isPresent() && !type.equals("bucket_sort")) {
          throw new UserError("a \"%.40s\" aggregation cannot be replayed", type);
        }
      }
    }
  }

  private static String field(String type, JsonValue body) {
    if (body.get("script").isPresent()) {
      throw new UserError("a \"%s\" aggregation with a script cannot be replayed", type);
    }
    return body.get("field").text();
  }
}
