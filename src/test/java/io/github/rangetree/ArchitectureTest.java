package io.github.rangetree;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Dependencies point one way: between packages, among a package's classes, and from the plugins.
 */
class ArchitectureTest {
  private static final String ROOT = "io.github.rangetree";
  private static final List<String> LAYERS =
      List.of(
          "tree",
          "build",
          "values",
          "value",
          "text",
          "region",
          "codec",
          "segment",
          "plan",
          "hits",
          "aggregate",
          "api",
          "host");
  private static final Set<String> VALUES =
      Set.of("Dimension", "FieldGroup", "Route", "SegmentPlan");

  /** What a package must not know, though it lies below. */
  private static final Map<String, String> UNKNOWN =
      Map.of(
          "tree", "org.apache.lucene.(search|document|index.(?!Corrupt)).*",
          "build", "org.apache.lucene.(search|document|index.(?!Corrupt)).*",
          "region",
              "org.apache.lucene.index.(Leaf|Segment|Index)Reader.*|.*internal.(tree|build).*",
          "codec", ".*internal.region.*",
          "segment", "org.apache.lucene.search.(Weight|.*Scorer.*)",
          "plan", "org.apache.lucene.(store|search).*");

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(
              location ->
                  !location.contains("test-classes")
                      && !location.contains("/cli/")
                      && !location.contains("/benchmark/")
                      && !location.contains("/facet/"))
          .importPackages(ROOT);

  private static String outermost(JavaClass type) {
    return type.getBaseComponentType().getName().replaceAll("\\$.*", "");
  }

  private static String layer(JavaClass type) {
    String[] inside = outermost(type).substring(ROOT.length() + 1).split("\\.", -1);
    return inside.length > 1 ? inside[1] : VALUES.contains(inside[0]) ? "values" : "api";
  }

  @Test
  void noLayerKnowsAHigherOneOrWhatIsNotItsJob() {
    int checked = 0;
    for (JavaClass type : CLASSES) {
      assertTrue(LAYERS.contains(layer(type)), type.getName());
      for (Dependency dependency : type.getDirectDependenciesFromSelf()) {
        JavaClass target = dependency.getTargetClass().getBaseComponentType();
        assertFalse(
            target.getName().matches(UNKNOWN.getOrDefault(layer(type), "")),
            dependency.getDescription());
        if (target.getName().startsWith(ROOT)) {
          assertTrue(
              LAYERS.indexOf(layer(target)) <= LAYERS.indexOf(layer(type)),
              dependency.getDescription());
          checked++;
        }
      }
    }
    assertTrue(checked > 500);
  }

  @Test
  void classesFormNoCycle() {
    Map<String, Set<String>> uses = new TreeMap<>();
    for (JavaClass type : CLASSES) {
      Set<String> used = uses.computeIfAbsent(outermost(type), name -> new TreeSet<>());
      type.getDirectDependenciesFromSelf().forEach(d -> used.add(outermost(d.getTargetClass())));
      used.remove(outermost(type));
    }
    assertTrue(uses.size() > 100);
    // What is left after peeling off the classes that use none, or that none uses, lies on a cycle.
    for (int before = -1; before != uses.size(); ) {
      before = uses.size();
      uses.values().forEach(used -> used.retainAll(uses.keySet()));
      uses.values().removeIf(Set::isEmpty);
      uses.keySet().retainAll(uses.values().stream().flatMap(Set::stream).toList());
    }
    assertEquals("{}", uses.toString().replaceAll("[a-z]+\\.", ""));
  }

  @Test
  void pluginsUseOnlyThePublicApiAndTheHostPackage() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of(System.getProperty("project.root"), "plugins"))) {
      List<Path> sources = files.filter(file -> file.toString().endsWith(".java")).toList();
      assertTrue(sources.size() > 10);
      for (Path source : sources) {
        assertFalse(
            Files.readString(source).matches("(?s).*rangetree\\.internal\\.(?!host\\.).*"),
            source.toString());
      }
    }
  }
}
