package io.github.rangetree.cli.command;

import io.github.rangetree.cli.output.Report;
import picocli.CommandLine.Option;

/** The {@code --format} option. */
final class FormatOption {
  @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), csv or json.")
  Report.Format value = Report.Format.TABLE;
}
