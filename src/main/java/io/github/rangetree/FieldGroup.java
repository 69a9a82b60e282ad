package io.github.rangetree;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Two to eight fields that get one tree in each segment. A query may bound any of them.
 *
 * <p>Any order gives the same answers. A field that follows index order, such as a timestamp, takes
 * the least disk when it comes last.
 */
public final class FieldGroup {
  private static final int MAX_FIELDS = 8;

  private final String name;
  private final List<Dimension> dimensions;

  private FieldGroup(String name, List<Dimension> dimensions) {
    this.name = name;
    this.dimensions = dimensions;
  }

  /**
   * Declares a group.
   *
   * @throws IllegalArgumentException unless it has a name and two to eight different fields
   */
  public static FieldGroup of(String name, Dimension... dimensions) {
    if (name.isBlank()) {
      throw new IllegalArgumentException("the group of " + List.of(dimensions) + " needs a name");
    }
    if (dimensions.length < 2 || dimensions.length > MAX_FIELDS) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "group \"%s\" needs 2 to %d fields but has %s; %s",
              name,
              MAX_FIELDS,
              List.of(dimensions),
              dimensions.length < 2
                  ? "add a field, or use Lucene's own range query for a single one"
                  : "split it into groups of fields that are filtered together"));
    }
    Set<String> seen = new HashSet<>();
    for (Dimension dimension : dimensions) {
      if (!seen.add(dimension.field())) {
        throw new IllegalArgumentException(
            "group \"" + name + "\" repeats field \"" + dimension.field() + "\"; list it once");
      }
    }
    return new FieldGroup(name, List.of(dimensions));
  }

  /** The name that plans and messages use. */
  public String name() {
    return name;
  }

  /** The fields, in the order in which the tree splits them. */
  public List<Dimension> dimensions() {
    return dimensions;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FieldGroup that
        && name.equals(that.name)
        && dimensions.equals(that.dimensions);
  }

  @Override
  public int hashCode() {
    return 31 * name.hashCode() + dimensions.hashCode();
  }

  @Override
  public String toString() {
    return name + dimensions;
  }
}
