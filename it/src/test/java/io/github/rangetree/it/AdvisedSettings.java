package io.github.rangetree.it;

import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What {@code rangetree advise} prints for a log of three patterns, on fields that Solr's example
 * has.
 */
final class AdvisedSettings {
  private final String advice;

  AdvisedSettings(Path folder) throws Exception {
    Random random = Shell.random();
    Path table =
        Files.writeString(
            folder.resolve("flights.csv"),
            IntStream.range(0, 100_000)
                .mapToObj(
                    i ->
                        Flights.FIRST_DAY.plusSeconds(150L * i)
                            + ","
                            + random.nextInt(200)
                            + ","
                            + random.nextInt(3000)
                            + ","
                            + Flights.HUBS.get(random.nextInt(6)))
                .collect(Collectors.joining("\n", "date_dt,delay_l,distance_l,origin_s\n", "\n")));
    Path log =
        Files.write(
            folder.resolve("queries"),
            List.of(
                "delay_l:>60 AND distance_l:<1500",
                "origin_s:ORD AND delay_l:<90 AND date_dt:>2001-02",
                "{'query':{'range':{'date_dt':{'gte':'2001-02-01'}}},'aggs':{'a':{'sum':{'field':'delay_l'}}}}"
                    .replace('\'', '"')));
    advice =
        Shell.run(
            folder,
            Shell.JAVA_HOME + "/bin/java",
            "-jar",
            Shell.ROOT.resolve("cli/target/" + Shell.LINE + "/rangetree.jar").toString(),
            "advise",
            table.toString(),
            "--queries",
            log.toString(),
            "--millis",
            "2",
            "--budget",
            "200%");
    assertTrue(advice.contains("index.rangetree.measures"), advice);
  }

  /** Creates an index with the settings, which must then have a tree for each group. */
  void check(SearchNode node) throws Exception {
    String settings =
        advice
            .lines()
            .filter(line -> line.contains("index.rangetree.groups"))
            .findAny()
            .orElseThrow();
    node.http.call(
        "PUT",
        "/advised",
        "{'settings':"
            + settings
            + ",'mappings':{'properties':{'date_dt':{'type':'date'},'delay_l':{'type':'long'},'distance_l':{'type':'long'},'origin_s':{'type':'keyword'}}}}");
    node.http.post(
        "/advised/_doc?refresh=true",
        "{'date_dt':'2001-03-01','delay_l':70,'distance_l':9,'origin_s':'ORD'}");
    String trees =
        Http.at(node.http.get(node.statsPath() + "advised"), "shards/0/segments").toString();
    String groups =
        JsonParser.parseString(settings)
            .getAsJsonObject()
            .get("index.rangetree.groups")
            .getAsString();
    for (String group : groups.split("; ", -1)) {
      assertTrue(trees.contains('"' + group + '"'), trees + " for " + settings);
    }
    node.http.call("DELETE", "/advised", "");
  }

  /** Solr's example configuration with the advised codec factory. */
  String solrConfig() throws IOException {
    String factory =
        advice.substring(advice.indexOf("<codecFactory"), advice.indexOf("</codecFactory>"));
    return Files.readString(SolrProcess.EXAMPLE.resolve("solrconfig.xml"))
        .replaceFirst("(?s)<codecFactory.*(?=</codecFactory>)", factory);
  }
}
