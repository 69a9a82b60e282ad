package io.github.rangetree.cli.log;

import io.github.rangetree.cli.index.OpenIndex;
import io.github.rangetree.cli.table.TextLines;
import io.github.rangetree.cli.table.UserError;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.lucene.search.IndexSearcher;

/**
 * Streams the requests of a log, whose lines may be of any kind that is known. It counts the
 * others.
 */
public final class QueryLog {
  private static final int MAX_CAUSES = 10;
  private static final int MAX_BODY = 1 << 20;
  private static final Pattern SOLR = Pattern.compile("path=(\\S++) params=\\{(.*)}(?=[^{}]*+$)");
  private static final Pattern SERVER_LINE =
      Pattern.compile("\\[?\\d{4}-\\d\\d-\\d\\d[ T]\\d|(?:GET|POST) /?\\S*+$");
  private static final Pattern SOLR_ACCESS =
      Pattern.compile("\"GET /solr/[^?\\s]*+\\?(\\S*+) HTTP/");
  private static final Pattern FETCH_PHASE =
      Pattern.compile("(?:i\\.s\\.s|index\\.search\\.slowlog)\\.fetch");
  private static final String SLOW_SOURCE = " source[{";

  private static final class Cause {
    final long firstLine;
    long count;

    Cause(long firstLine) {
      this.firstLine = firstLine;
    }
  }

  private final RequestDraft draft;
  private final Consumer<LoggedRequest> sink;
  private final Map<String, Cause> causes = new LinkedHashMap<>();
  private long unread;

  /** A body that goes on over indented lines. */
  private final StringBuilder body = new StringBuilder();

  private long bodyLine;
  private int bodyIndent;

  private QueryLog(OpenIndex index, Consumer<LoggedRequest> sink) {
    this.draft = new RequestDraft(index);
    this.sink = sink;
  }

  /** Hands over each request on the fields of an index. */
  public static QueryLog read(Path file, OpenIndex index, Consumer<LoggedRequest> sink)
      throws IOException {
    QueryLog log = new QueryLog(index, sink);
    TextLines.forEach(file, log::line);
    log.endBody();
    return log;
  }

  private void line(String line, long number) {
    String text = line.strip();
    int indent = line.length() - line.stripLeading().length();
    if (!body.isEmpty() && (text.isEmpty() || indent > bodyIndent || text.startsWith("}"))) {
      body.append(body.length() < MAX_BODY ? text : "");
      return;
    }
    endBody();
    if (text.startsWith("{") && !text.endsWith("}")) {
      body.append(text);
      bodyLine = number;
      bodyIndent = indent;
    } else if (!text.isEmpty() && !text.startsWith("#")) {
      entry(text, number);
    }
  }

  private void endBody() {
    if (!body.isEmpty()) {
      entry(body.toString(), bodyLine);
      body.setLength(0);
    }
  }

  private void entry(String text, long number) {
    try {
      sink.accept(request(text));
    } catch (UserError refusal) {
      refuse(String.valueOf(refusal.getMessage()), number);
    } catch (IndexSearcher.TooManyClauses tooMany) {
      refuse("it has more than " + IndexSearcher.getMaxClauseCount() + " clauses", number);
    }
  }

  private void refuse(String message, long number) {
    unread++;
    String cause =
        message
            .replaceFirst("(?s)(\n| The fields are ).*", "")
            .replaceFirst("^Cannot parse.*?: ", "");
    if (causes.size() < MAX_CAUSES || causes.containsKey(cause)) {
      causes.computeIfAbsent(cause, unseen -> new Cause(number)).count++;
    }
  }

  private LoggedRequest request(String text) {
    if (text.indexOf('\uFFFD') >= 0) {
      throw new UserError("it is not UTF-8, or has over a million characters");
    }
    if (text.contains(".fetch") && FETCH_PHASE.matcher(text).find()) {
      throw new UserError("it is the fetch phase of another request");
    }
    draft.start(true);
    if (text.startsWith("{")) {
      return json(JsonValue.parse(text));
    }
    if (text.contains(SLOW_SOURCE)) {
      return new BodyReader(draft)
          .read(
              JsonValue.parseFirst(
                  text.substring(text.indexOf(SLOW_SOURCE) + SLOW_SOURCE.length() - 1)));
    }
    Matcher solr = SOLR.matcher(text);
    if (text.contains(" params={")
        && solr.region(Math.max(0, text.indexOf("path=")), text.length()).lookingAt()) {
      return new SolrReader(draft)
          .read(solr.group(1).matches("/(update|admin).*") ? "" : solr.group(2));
    }
    Matcher access = SOLR_ACCESS.matcher(text);
    if (text.contains(" HTTP/") && access.find()) {
      return new SolrReader(draft).read(access.group(1));
    }
    if (SERVER_LINE.matcher(text).lookingAt() || text.contains(" HTTP/")) {
      throw new UserError("it is no search request");
    }
    draft.start(false);
    return draft.finish(draft.parse(text, false));
  }

  private LoggedRequest json(JsonValue line) {
    JsonValue source = line.get("elasticsearch.slowlog.source", "source");
    if (!source.isPresent() || source.isObject()) {
      return new BodyReader(draft).read(source.isObject() ? source : line);
    }
    // Elasticsearch escapes the body twice.
    String text = source.text();
    return new BodyReader(draft)
        .read(
            JsonValue.parse(
                text.startsWith("{\\\"") ? JsonValue.parse('"' + text + '"').text() : text));
  }

  /** The number of entries that could not be read. */
  public long unread() {
    return unread;
  }

  /** Why not, a line for each of the first causes. */
  public List<String> causes() {
    List<String> lines = new ArrayList<>();
    causes.forEach(
        (cause, seen) ->
            lines.add(
                String.format(
                    Locale.ROOT, "%,d like line %d: %.200s", seen.count, seen.firstLine, cause)));
    long others = unread - causes.values().stream().mapToLong(cause -> cause.count).sum();
    if (others > 0) {
      lines.add(String.format(Locale.ROOT, "%,d for other causes", others));
    }
    return lines;
  }

  /** A field's name in the host's requests. */
  public String hostName(String field) {
    return draft.hostName(field);
  }
}
