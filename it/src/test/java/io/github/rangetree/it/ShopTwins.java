package io.github.rangetree.it;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Sends a shop's requests to the twins "trees" and "plain", be they cores or collections. */
final class ShopTwins {
  private ShopTwins() {}

  /** The response that both give, down to the order of its parts. In a parameter, # is the twin. */
  static JsonObject same(Http http, List<String> params) throws Exception {
    List<JsonObject> answers = new ArrayList<>();
    for (String twin : List.of("plain", "trees")) {
      List<String> own = params.stream().map(param -> param.replace("#", twin)).toList();
      String body = http.form("/" + twin + "/select?echoParams=none", SolrProcess.params(own));
      assertTrue(body.startsWith("{"), body);
      JsonObject answer = JsonParser.parseString(body).getAsJsonObject();
      answer.getAsJsonObject("responseHeader").remove("QTime");
      if (answer.has("error")) {
        answer.addProperty("error", "" + Http.at(answer, "error/code"));
      }
      answers.add(answer);
    }
    Twins.assertSame(answers.get(0), answers.get(1), params.toString());
    assertEquals(answers.get(0).toString(), answers.get(1).toString(), params::toString);
    return answers.get(1);
  }

  /** Compares random requests, of which trees must answer every kind of part. */
  static void compare(List<Http> nodes, ShopData data, int requests, String... more)
      throws Exception {
    Map<String, Long> before = counters(nodes);
    int refused = 0;
    for (int i = 0; i < requests; i++) {
      List<String> params = data.request();
      params.addAll(List.of(more));
      // The second time, caches answer.
      for (int round = 0; round < (i % 4 == 0 ? 2 : 1); round++) {
        refused += same(nodes.get(i % nodes.size()), params).has("error") ? 1 : 0;
      }
    }
    assertTrue(refused < requests / 10, refused + " requests were refused");
    counters(nodes)
        .forEach((part, count) -> assertTrue(count > before.get(part) + requests / 20, part));
  }

  private static Map<String, Long> counters(List<Http> nodes) throws Exception {
    Map<String, Long> counts = new HashMap<>();
    for (Http node : nodes) {
      for (String part : ShopData.PARTS) {
        counts.merge(part, SolrProcess.counter(node, "answered." + part), Long::sum);
      }
    }
    return counts;
  }
}
