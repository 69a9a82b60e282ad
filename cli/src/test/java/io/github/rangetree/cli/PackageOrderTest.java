package io.github.rangetree.cli;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PackageOrderTest {
  private static final List<String> ORDER =
      List.of("table", "output", "index", "compare", "log", "advice", "command", "cli");

  @Test
  void aPackageUsesOnlyThoseBeforeIt() throws IOException {
    int checked = 0;
    try (Stream<Path> files =
        Files.walk(Path.of(System.getProperty("project.root"), "cli/src/main/java"))) {
      for (Path source : files.filter(Files::isRegularFile).toList()) {
        int own = ORDER.indexOf(source.getParent().getFileName().toString());
        for (Matcher used =
                java.util.regex.Pattern.compile("rangetree\\.cli\\.([a-z]+)\\.")
                    .matcher(Files.readString(source));
            used.find();
            checked++) {
          assertTrue(ORDER.indexOf(used.group(1)) <= own, source + " uses " + used.group(1));
        }
      }
    }
    assertTrue(checked > 50);
  }
}
