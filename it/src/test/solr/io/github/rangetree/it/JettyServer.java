package io.github.rangetree.it;

import org.apache.solr.embedded.JettyConfig;
import org.apache.solr.embedded.JettySolrRunner;

/** Runs Solr from its Maven artifacts, for a machine that has no release. */
final class JettyServer {
  private JettyServer() {}

  public static void main(String[] arguments) throws Exception {
    if (JettyServer.class.getResource("/io/github/rangetree/BoxQuery.class") != null) {
      throw new IllegalStateException("the library is on the class path");
    }
    new JettySolrRunner(
            arguments[0], JettyConfig.builder().setPort(Integer.parseInt(arguments[1])).build())
        .start();
  }
}
