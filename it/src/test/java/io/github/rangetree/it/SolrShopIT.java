package io.github.rangetree.it;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A shop's pages on twin cores, alone and as shards. */
class SolrShopIT {
  private static final int DOCS = 12_000;
  private static final int REQUESTS = Integer.getInteger("tests.requests", 120);
  private static final String PAGE =
      "q:=*:*&fq:={!tag=p}price_d:[1 TO @]&fq:={!tag=y}year_i:[0 TO 6@]&fq:={!terms tag=b f=brand_s}aa,bb,cc"
          + "&sort:=price_d desc,id asc&fl:=id&facet:=true&facet.field:={!ex=b}brand_s&facet.field:=colour_s"
          + "&facet.range:={!ex=y}year_i&facet.range.start:=0&facet.range.end:=80&facet.range.gap:=10"
          + "&stats:=true&stats.field:={!ex=p min=true max=true}price_d"
          + "&json.facet:={years:{type:terms,field:year_i,excludeTags:y,facet:{mean:\"avg(price_d)\"}}}";

  @TempDir static Path home;
  private static SolrProcess solr;
  private static Http http;
  private static int pages;
  private static final Random random = Shell.random();
  private static final ShopData data = new ShopData(random);

  @BeforeAll
  static void start() throws Exception {
    solr = new SolrProcess(home, true, "1g");
    http = solr.http;
    for (String core : List.of("trees", "plain", "trees2", "plain2")) {
      String config =
          core.startsWith("trees")
              ? SolrProcess.config(ShopData.GROUPS, ShopData.MEASURES)
              : SolrProcess.config();
      SolrProcess.writeConfig(home.resolve(core + "/conf"), config);
      http.get("/admin/cores?action=CREATE&name=" + core);
    }
    add("", IntStream.range(0, DOCS / 2));
    add("", IntStream.range(DOCS / 2, DOCS));
    add("2", IntStream.range(DOCS, DOCS + 3000));
  }

  @AfterAll
  static void stop() {
    if (solr != null) {
      solr.close();
    }
  }

  private static void update(String shard, String body) throws Exception {
    http.post("/trees" + shard + "/update?commit=true", body);
    http.post("/plain" + shard + "/update?commit=true", body);
  }

  private static void add(String shard, IntStream ids) throws Exception {
    update(shard, ids.mapToObj(data::document).toList().toString());
  }

  private static String shards() {
    return http.url + "/#," + http.url + "/#2";
  }

  /** Parameters like {@code q:=*:*&rows:=0}, with a bound that no cache has seen for each @. */
  private static List<String> params(String text) {
    return List.of(text.replace("@", "" + (10 + ++pages)).split("&|:=", -1));
  }

  private static String answered(String text) throws Exception {
    JsonObject answer =
        http.get(
            "/trees/select?debug=query&" + SolrProcess.params(params(text.replace("#", "trees"))));
    JsonElement parts = Http.at(answer, "debug/rangetree/answered by trees");
    return String.valueOf(parts).replace("\"", "");
  }

  @Test
  void randomPagesAgreeThroughUpdatesAndDeletions() throws Exception {
    ShopTwins.compare(List.of(http), data, REQUESTS);
    add("", random.ints(500, 0, DOCS));
    update(
        "", "{'delete':" + random.ints(300, 0, DOCS).mapToObj(id -> "'" + id + "'").toList() + "}");
    ShopTwins.compare(List.of(http), data, REQUESTS, "fl", "score");
    assertTrue(SolrProcess.counter(http, "routes.described") > REQUESTS);
  }

  @Test
  void shardsSendWhatSolrsOwnWould() throws Exception {
    ShopTwins.compare(
        List.of(http), data, REQUESTS, "shards", shards(), "facet.overrequest.count", "0");
    String parts = answered(PAGE + "&shards:=" + shards());
    assertTrue(parts.contains("trees2:[page,facet.field"), parts);
  }

  @Test
  void aPageThatTreesAnswerBuildsNoBitSet() throws Exception {
    long before = cachedFilters();
    assertEquals(
        "{trees:[page,facet.field brand_s,facet.field colour_s,facet.range year_i,json.facet years,stats price_d]}",
        answered(PAGE));
    ShopTwins.same(http, params(PAGE + "&hl:=true&hl.fl:=text"));
    assertEquals(before, cachedFilters());
    ShopTwins.same(http, params(PAGE + "&facet.field:={!ex=p}other_s"));
    assertTrue(cachedFilters() > before);
  }

  private static long cachedFilters() throws Exception {
    if (SolrProcess.NINE) {
      String key = "CACHE.searcher.filterCache";
      JsonObject metrics = http.get("/admin/metrics?group=core&prefix=" + key);
      return Http.at(metrics, "metrics/solr.core.trees/" + key + "/inserts").getAsLong();
    }
    return http.send("GET", "/admin/metrics?wt=prometheus", "")
        .body()
        .lines()
        .filter(
            line ->
                line.contains("core=\"trees\"")
                    && line.contains("filterCache")
                    && line.contains("inserts"))
        .mapToLong(line -> (long) Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  @Test
  void aCursorWalksTheSamePages() throws Exception {
    List<String> page = params(PAGE + "&rows:=40");
    long before = SolrProcess.counter(http, "answered.page");
    String mark = "*";
    for (int i = 0; i < 6; i++) {
      List<String> next = new ArrayList<>(page);
      next.addAll(List.of("cursorMark", mark));
      mark = ShopTwins.same(http, next).get("nextCursorMark").getAsString();
    }
    assertEquals(before + 6, SolrProcess.counter(http, "answered.page"));
  }

  @Test
  void eachKindOfFilterIsFusedAndIsPartOfTheRegion() {
    assertAll(
        Stream.of(
                "fq:={!tag=t}price_d:[1 TO @]",
                "fq:={!term f=brand_s}aa",
                "fq:={!terms f=size_e}S,XL",
                "fq:=size_e:[M TO *]",
                "fq:=stock_b:true",
                "fq:=brand_s:[b TO d}",
                "fq:=-brand_s:aa",
                "fq:={!bbox sfield=place_p pt=5,5 d=20@}",
                "fq:=filter(price_d:[1 TO @]) AND filter(brand_s:aa)",
                "json:={filter:{bool:{filter:[\"price_d:[1 TO @]\"],must_not:\"brand_s:aa\"}}}")
            .map(
                filter ->
                    () -> {
                      String request = "q:=*:*&fl:=id&fq:=year_i:[0 TO @]&" + filter;
                      long fused = SolrProcess.counter(http, "fused");
                      ShopTwins.same(http, params(request));
                      assertEquals(fused + 1, SolrProcess.counter(http, "fused"), filter);
                      request += "&facet:=true&facet.field:=colour_s";
                      ShopTwins.same(http, params(request));
                      assertEquals(
                          "{trees:[page,facet.field colour_s]}", answered(request), filter);
                    }));
  }

  @Test
  void aBoolInTheQueryIsFusedAndKeepsItsScores() throws Exception {
    long fused = SolrProcess.counter(http, "fused");
    ShopTwins.same(
        http,
        params(
            "fl:=id,score&json:={query:{bool:{must:\"text:red\",filter:[\"price_d:[1 TO @]\",\"year_i:[2 TO @]\"]}}}"));
    assertEquals(fused + 1, SolrProcess.counter(http, "fused"));
  }

  @Test
  void whatTreesDeclineIsSolrs() {
    assertAll(
        Stream.of(
                "facet.pivot:={!ex=b}brand_s,stock_b",
                "facet.heatmap:=price_d",
                "facet.threads:=2",
                "facet.method:=uif",
                "facet.exists:=true",
                "facet.field:=typo",
                "facet.field:={!facet.prefix=1}year_i",
                "stats.facet:=brand_s",
                "stats.field:={!ex=y countDistinct=true}price_d",
                "group:=true&group.field:=brand_s&group.truncate:=true",
                "fq:={!collapse field=other_s}",
                "expand:=true&expand.field:=brand_s",
                "multiThreaded:=true",
                "rq:={!rerank reRankQuery=text:blue}",
                "json.facet:={u:\"unique(brand_s)\",o:{terms:other_s},z:\"max(year_i)\"}",
                "json.facet:={processEmpty:true}",
                "json.facet:={r:{type:range,field:year_i,start:0,end:9,gap:0}}",
                "json.facet:={b:{type:terms,field:brand_s,mincount:0,allBuckets:true}}",
                "json.facet:={b:{type:terms,field:brand_s,mincount:0,limit:50}}",
                "json.facet:={b:{terms:{field:brand_s,facet:{y:{type:terms,field:year_i,excludeTags:y}}}}}",
                "fq:=year_i:[500 TO 600]")
            .map(more -> () -> ShopTwins.same(http, params(PAGE + "&" + more))));
  }

  @Test
  void theSwitchTurnsAllOfItOff() throws Exception {
    long before = SolrProcess.counter(http, "routes.tree") + SolrProcess.counter(http, "fused");
    ShopTwins.same(http, params(PAGE + "&rangetree:=false"));
    assertEquals(
        before, SolrProcess.counter(http, "routes.tree") + SolrProcess.counter(http, "fused"));
  }

  @Test
  void timeAllowedIsObeyed() throws Exception {
    assertTrue(answered(PAGE + "&timeAllowed:=60000").contains("stats price_d"));
    // These take the trees far longer than the request has.
    StringBuilder slow = new StringBuilder(PAGE + "&rows:=0&timeAllowed:=40&json.facet:={");
    for (int i = 0; i < 25; i++) {
      slow.append(
          "f" + i + ":{type:range,field:price_d,start:0,end:20,gap:0.00" + (130 + i) + "},");
    }
    long before = SolrProcess.counter(http, "answered.json.facet");
    JsonObject late = http.get("/trees/select?" + SolrProcess.params(params(slow + "}")));
    assertTrue(Http.at(late, "responseHeader/partialResults").getAsBoolean());
    assertTrue(SolrProcess.counter(http, "answered.json.facet") < before + 25);
  }
}
