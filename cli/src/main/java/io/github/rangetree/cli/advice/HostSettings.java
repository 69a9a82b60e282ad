package io.github.rangetree.cli.advice;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.cli.output.LogChart;
import io.github.rangetree.cli.output.Report;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * Some groups as each host is told of them.
 *
 * @param groups the groups, which all have the same measures
 * @param hostName a field's name on the host
 */
record HostSettings(List<FieldGroup> groups, UnaryOperator<String> hostName) {
  void print(PrintWriter out) {
    List<String> lines = new ArrayList<>();
    String measures = names(groups.get(0).measures());
    List<String> fields = groups.stream().map(group -> names(group.dimensions())).toList();

    lines.addAll(List.of("", "OpenSearch and Elasticsearch, as the settings of the index:"));
    lines.add(
        "  {\"index.rangetree.groups\": "
            + Report.json(String.join("; ", fields))
            + (measures.isEmpty() ? "" : ", \"index.rangetree.measures\": " + Report.json(measures))
            + "}");

    lines.addAll(List.of("", "Solr, in solrconfig.xml:"));
    lines.add("  <codecFactory class=\"io.github.rangetree.solr.RangeTreeCodecFactory\">");
    lines.add("    <lst name=\"groups\">");
    for (int i = 0; i < fields.size(); i++) {
      lines.add(
          "      <str name=\"group" + (i + 1) + "\">" + LogChart.escape(fields.get(i)) + "</str>");
    }
    lines.add("    </lst>");
    if (!measures.isEmpty()) {
      lines.add("    <str name=\"measures\">" + LogChart.escape(measures) + "</str>");
    }
    lines.add("  </codecFactory>");

    lines.addAll(List.of("", "Any other Lucene index:"));
    for (FieldGroup group : groups) {
      lines.add(
          "  rangetree add DIR --fields "
              + flag(group.dimensions())
              + (measures.isEmpty() ? "" : " --measures " + flag(group.measures())));
    }
    lines.stream().map(Report::printable).forEach(out::println);
  }

  private String names(List<Dimension> fields) {
    return fields.stream()
        .map(field -> hostName.apply(field.field()))
        .collect(Collectors.joining(","));
  }

  private static String flag(List<Dimension> fields) {
    String text = fields.stream().map(Dimension::toString).collect(Collectors.joining(","));
    return text.matches("[\\w.,:@-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
