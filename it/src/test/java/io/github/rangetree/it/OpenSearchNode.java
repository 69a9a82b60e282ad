package io.github.rangetree.it;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A real node as a process: 2.x from its distribution with its installer, 3.x assembled from jars.
 */
final class OpenSearchNode implements AutoCloseable {
  private static final String VERSION = System.getProperty("opensearch.version");
  private static final boolean ASSEMBLED = !VERSION.startsWith("2.");
  private static final boolean ROOT_USER = System.getProperty("user.name").equals("root");

  final Http http;
  private final Path home;
  private final String heap;
  private Process process;

  private OpenSearchNode(Path folder, int number, int[] transportPorts, String heap)
      throws Exception {
    int port = Http.freePort();
    this.http = new Http(port, "");
    this.home = folder.resolve("node" + number);
    this.heap = heap;
    Path parts = Shell.ROOT.resolve("it/target/" + Shell.LINE + "/opensearch-" + VERSION);
    Path plugin =
        Shell.ROOT.resolve(
            "plugins/opensearch/target/"
                + Shell.LINE
                + "/rangetree-opensearch-"
                + VERSION
                + ".zip");
    if (ASSEMBLED) {
      assemble(parts);
      unzip(plugin, Files.createDirectories(home.resolve("plugins/rangetree")));
    } else {
      unzip(parts.resolve("opensearch-" + VERSION + ".zip"), folder);
      Files.move(folder.resolve("opensearch-" + VERSION), home);
      Shell.run(home, "chmod", "-R", "+x", "bin");
      Shell.run(home, "bin/opensearch-plugin", "install", "--batch", plugin.toUri().toString());
    }
    Files.createDirectories(home.resolve("tmp"));
    Files.write(
        home.resolve("config/opensearch.yml"),
        List.of(
            "node.name: node" + number,
            "network.host: 127.0.0.1",
            "http.port: " + port,
            "transport.port: " + transportPorts[number],
            "discovery.seed_hosts: "
                + IntStream.of(transportPorts)
                    .mapToObj(other -> "'127.0.0.1:" + other + "'")
                    .toList(),
            "cluster.initial_cluster_manager_nodes: [node0]",
            "node.roles: [data, ingest" + (number == 0 ? ", cluster_manager]" : "]"),
            "cluster.routing.allocation.disk.threshold_enabled: false",
            "indices.breaker.total.use_real_memory: false",
            "path.repo: " + Files.createDirectories(folder.resolve("snapshots"))));
  }

  /** Starts a cluster in an empty folder. Only the first node can be its manager. */
  static List<OpenSearchNode> cluster(Path folder, int size, String heap) throws Exception {
    int[] ports = new int[size];
    for (int i = 0; i < size; i++) {
      ports[i] = Http.freePort();
    }
    List<OpenSearchNode> nodes = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      nodes.add(new OpenSearchNode(folder, i, ports, heap));
    }
    for (OpenSearchNode node : nodes) {
      node.launch();
    }
    for (OpenSearchNode node : nodes) {
      node.await();
    }
    return nodes;
  }

  private static void unzip(Path zip, Path folder) throws Exception {
    Shell.run(folder, Shell.JAVA_HOME + "/bin/jar", "xf", zip.toString());
  }

  private void assemble(Path jars) throws IOException {
    for (String folder : List.of("bin", "config", "lib", "logs", "modules/transport-netty4")) {
      Files.createDirectories(home.resolve(folder));
    }
    try (Stream<Path> all = Files.list(jars)) {
      for (Path jar : all.toList()) {
        String name = jar.getFileName().toString();
        Files.copy(
            jar,
            home.resolve(name.contains("netty") ? "modules/transport-netty4" : "lib")
                .resolve(name));
      }
    }
    Files.write(
        home.resolve("modules/transport-netty4/plugin-descriptor.properties"),
        List.of(
            "name=transport-netty4",
            "description=transport",
            "version=" + VERSION,
            "opensearch.version=" + VERSION,
            "java.version=21",
            "classname=org.opensearch.transport.Netty4ModulePlugin"));
    Files.write(
        home.resolve("config/log4j2.properties"),
        List.of(
            "appender.out.type=Console",
            "appender.out.name=out",
            "rootLogger.level=info",
            "rootLogger.appenderRef.out.ref=out"));
  }

  private void launch() throws Exception {
    List<String> command = new ArrayList<>();
    if (ROOT_USER) {
      // OpenSearch refuses to run as root.
      Shell.run(home, "chown", "-R", "nobody", home.getParent().toString());
      command.addAll(
          List.of(
              "setpriv",
              "--reuid=nobody",
              "--regid=" + Shell.run(home, "id", "-g", "nobody").strip(),
              "--clear-groups"));
    }
    // Small nodes are for tests, where starting fast matters more than running fast.
    String flags =
        "-Xms" + heap + " -Xmx" + heap + (heap.endsWith("m") ? " -XX:TieredStopAtLevel=1" : "");
    if (ASSEMBLED) {
      command.add(Shell.JAVA_HOME + "/bin/java");
      command.addAll(List.of(flags.split(" ")));
      command.addAll(
          List.of(
              "--enable-native-access=ALL-UNNAMED",
              "--add-modules=jdk.incubator.vector",
              "-Djava.io.tmpdir=" + home.resolve("tmp"),
              "-Dopensearch.path.home=" + home,
              "-Dopensearch.path.conf=" + home.resolve("config"),
              "-cp",
              home + "/lib/*",
              "org.opensearch.bootstrap.OpenSearch"));
    } else {
      command.addAll(
          List.of(
              "env",
              "OPENSEARCH_JAVA_OPTS=" + flags,
              "OPENSEARCH_TMPDIR=" + home.resolve("tmp"),
              "bin/opensearch"));
    }
    process = Shell.start(home, command, home.resolve("output.log"));
  }

  private void await() throws Exception {
    http.await("/_cluster/health", process, home.resolve("output.log"));
  }

  void start() throws Exception {
    launch();
    await();
  }

  void kill() throws InterruptedException {
    process.destroyForcibly().waitFor();
  }

  void uninstallPlugin() throws Exception {
    process.destroy();
    process.waitFor();
    if (ASSEMBLED) {
      Files.move(home.resolve("plugins/rangetree"), home.resolve("tmp/rangetree"));
    } else {
      Shell.run(home, "bin/opensearch-plugin", "remove", "rangetree");
    }
    start();
  }

  void awaitGreen() throws Exception {
    http.get(
        "/_cluster/health?wait_for_status=green&wait_for_no_relocating_shards=true&wait_for_no_initializing_shards=true&timeout=120s");
  }

  /** The sum of a counter over the copies of an index's shards. */
  long counter(String index, String path) throws Exception {
    return http
        .get("/_plugins/_rangetree/stats/" + index)
        .getAsJsonArray("shards")
        .asList()
        .stream()
        .mapToLong(shard -> Http.at(shard, path).getAsLong())
        .sum();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
