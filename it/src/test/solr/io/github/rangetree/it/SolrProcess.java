package io.github.rangetree.it;

import java.io.File;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.solr.embedded.JettyConfig;
import org.apache.solr.embedded.JettySolrRunner;

/** A standalone Solr in a JVM of its own, whose class path lacks the plugin. */
final class SolrProcess implements AutoCloseable {
  static final Path EXAMPLE = Shell.ROOT.resolve("plugin-descriptor/solr");

  final Http http;
  private final Process process;

  SolrProcess(Path home, boolean withPlugin, String heap) throws Exception {
    Path jar = Files.createDirectories(home.resolve("plugins")).resolve("rangetree-solr.jar");
    Files.deleteIfExists(jar);
    if (withPlugin) {
      Files.copy(Shell.ROOT.resolve("plugins/solr/target/lucene9/rangetree-solr.jar"), jar);
    }
    Files.writeString(
        home.resolve("solr.xml"),
        "<solr>" + Shell.blocks("docs/solr.md", "Install", "xml").get(0) + "</solr>");
    String classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> !entry.matches(".*(lucene-rangetree[^/]*jar|/classes)"))
            .collect(Collectors.joining(File.pathSeparator));
    int port = Http.freePort();
    http = new Http(port, "/solr");
    Path log = home.resolve("output.log");
    process =
        Shell.start(
            home,
            List.of(
                Shell.JAVA_HOME + "/bin/java",
                "-Xmx" + heap,
                "-cp",
                classPath,
                Server.class.getName(),
                home.toString(),
                "" + port),
            log);
    http.await("/admin/cores", process, log);
    for (String core : List.of("cars", "other")) {
      if (Files.exists(home.resolve(core + "/core.properties"))) {
        http.await("/" + core + "/select?q=*:*", process, log);
      }
    }
  }

  /** The example configuration with other groups; with none, without any trace of the plugin. */
  static String config(String... groups) throws IOException {
    String example = Files.readString(EXAMPLE.resolve("solrconfig.xml"));
    return groups.length == 0
        ? example.replaceAll(
            "(?s)<codecFactory.*</searchComponent>|<codecFactory.*?(?=<requestHandler)|<arr .*</arr>",
            "")
        : example.replaceFirst(
            "<str name=\"cars\">.*",
            Stream.of(groups)
                .map(group -> "<str name=\"" + group + "\">" + group + "</str>")
                .collect(Collectors.joining()));
  }

  static Path writeConfig(Path folder, String config) throws IOException {
    Files.writeString(Files.createDirectories(folder).resolve("solrconfig.xml"), config);
    Files.copy(
        EXAMPLE.resolve("schema.xml"),
        folder.resolve("schema.xml"),
        StandardCopyOption.REPLACE_EXISTING);
    return folder;
  }

  /** A query string from names and values in turn. */
  static String params(List<String> pairs) {
    return IntStream.range(0, pairs.size() / 2)
        .mapToObj(
            i ->
                pairs.get(2 * i)
                    + "="
                    + URLEncoder.encode(pairs.get(2 * i + 1), StandardCharsets.UTF_8))
        .collect(Collectors.joining("&"));
  }

  /** The sum of one of the plugin's counters over a node's cores. */
  static long counter(Http node, String name) throws Exception {
    String key = "QUERY.rangetree." + name;
    return node
        .get("/admin/metrics?group=core&prefix=" + key)
        .getAsJsonObject("metrics")
        .asMap()
        .values()
        .stream()
        .mapToLong(core -> core.getAsJsonObject().has(key) ? Http.at(core, key).getAsLong() : 0)
        .sum();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  static final class Server {
    public static void main(String[] arguments) throws Exception {
      if (Server.class.getResource("/io/github/rangetree/BoxQuery.class") != null) {
        throw new IllegalStateException("the library is on the class path");
      }
      new JettySolrRunner(
              arguments[0], JettyConfig.builder().setPort(Integer.parseInt(arguments[1])).build())
          .start();
    }
  }
}
