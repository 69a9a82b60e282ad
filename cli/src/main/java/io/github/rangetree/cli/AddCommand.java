package io.github.rangetree.cli;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.cli.table.Column;
import io.github.rangetree.cli.table.UserError;
import io.github.rangetree.internal.value.FieldValues;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.IndexOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "add",
    description = "Adds a group to any Lucene index, by rewriting the segments that lack its tree.",
    footer = "%nExample: rangetree add cars --fields price:double,year:int")
final class AddCommand extends Task {
  private static final String ENCODINGS =
      "long, int, double, float, raw_double, raw_float or unsigned_long";

  @Parameters(paramLabel = "DIR", description = "An index that no writer has open.")
  private Path directory = Path.of("");

  @Option(
      names = "--fields",
      required = true,
      split = ",",
      paramLabel = "FIELD[:ENCODING]",
      description =
          "Two to eight keyword or numeric doc-values fields. A number's encoding is "
              + ENCODINGS
              + ".")
  private List<String> fields = new ArrayList<>();

  @Option(
      names = "--measures",
      split = ",",
      paramLabel = "FIELD[:ENCODING]",
      description = "Fields whose values the tree keeps, for sums, extremes and terms.")
  private List<String> measures = new ArrayList<>();

  @Option(names = "--name", description = "The group's name. It replaces a group of that name.")
  private @Nullable String name;

  @Override
  void run() throws IOException {
    List<FieldGroup> groups;
    try (OpenIndex index = new OpenIndex(directory)) {
      List<Dimension> dimensions = new ArrayList<>();
      for (String field : fields) {
        dimensions.add(dimension(index, field.strip()));
      }
      String unnamed =
          index.groups().stream()
              .filter(group -> group.dimensions().equals(dimensions))
              .map(FieldGroup::name)
              .findAny()
              .orElse(dimensions.stream().map(Dimension::field).collect(Collectors.joining(",")));
      FieldGroup added =
          FieldGroup.of(name != null ? name : unnamed, dimensions.toArray(Dimension[]::new))
              .withMeasures(
                  measures.stream()
                      .map(field -> dimension(index, field.strip()))
                      .toArray(Dimension[]::new));
      groups = new ArrayList<>(index.groups());
      groups.removeIf(group -> group.name().equals(added.name()));
      groups.add(added);
    }
    int rewritten = IndexRewriter.rewrite(directory, groups.toArray(FieldGroup[]::new));
    say("Segments rewritten: " + rewritten + ". The index has trees for " + groups);
  }

  static Dimension dimension(OpenIndex index, String text) {
    FieldInfos infos = index.fields();
    int colon = infos.fieldInfo(text) != null ? -1 : text.lastIndexOf(':');
    String field =
        index
            .fieldNames()
            .get(Column.find(index.fieldNames(), colon < 0 ? text : text.substring(0, colon)));
    FieldInfo info = infos.fieldInfo(field);
    if (info != null
        && FieldValues.areKeywords(info)
        && (colon < 0 || text.substring(colon + 1).equalsIgnoreCase("keyword"))) {
      return Dimension.ofKeyword(field);
    }
    if (info != null && !FieldValues.areNumeric(info)) {
      boolean terms = info.getIndexOptions() != IndexOptions.NONE && colon < 0;
      throw new UserError(
          "%s",
          FieldValues.unsuited(terms ? Dimension.ofKeyword(field) : Dimension.ofLong(field), info));
    }
    if (colon < 0) {
      Dimension recorded = index.dimensions().get(field);
      if (recorded == null) {
        throw new UserError(
            "the index does not record how field \"%s\" is encoded; write %s:ENCODING, with %s",
            field, field, ENCODINGS);
      }
      return recorded;
    }
    for (Dimension.Encoding encoding : Dimension.Encoding.values()) {
      if (encoding.name().equalsIgnoreCase(text.substring(colon + 1))) {
        return Dimension.of(field, encoding);
      }
    }
    throw new UserError("\"%s\" names no encoding; use %s", text, ENCODINGS);
  }
}
