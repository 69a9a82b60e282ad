package io.github.rangetree;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Dependencies point one way: from the API through search and codec down to the tree. */
class ArchitectureTest {
  private static final String ROOT = "io.github.rangetree";
  private static final List<String> LAYERS =
      List.of("tree", "build", "values", "text", "codec", "search", "aggregate", "api");
  private static final Set<String> VALUES =
      Set.of("Dimension", "FieldGroup", "Route", "SegmentPlan");

  private static int layer(JavaClass type) {
    String inside = type.getName().substring(ROOT.length() + 1);
    if (inside.startsWith("internal.")) {
      return LAYERS.indexOf(type.getPackageName().substring((ROOT + ".internal.").length()));
    }
    return LAYERS.indexOf(VALUES.contains(inside.replaceAll("\\$.*", "")) ? "values" : "api");
  }

  @Test
  void noLayerKnowsAHigherOneAndTheTreeKnowsNoFieldOrQuery() {
    int checked = 0;
    for (JavaClass type :
        new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes"))
            .importPackages(ROOT)) {
      assertTrue(layer(type) >= 0, type.getName());
      for (Dependency dependency : type.getDirectDependenciesFromSelf()) {
        JavaClass target = dependency.getTargetClass().getBaseComponentType();
        if (target.getName().startsWith(ROOT)) {
          assertTrue(layer(target) <= layer(type), dependency.getDescription());
          checked++;
        } else if (layer(type) <= LAYERS.indexOf("build")) {
          assertFalse(
              target.getName().matches("org.apache.lucene.(search|document|index.(?!Corrupt)).*"),
              dependency.getDescription());
        }
      }
    }
    assertTrue(checked > 500);
  }
}
