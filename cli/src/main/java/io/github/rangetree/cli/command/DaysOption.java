package io.github.rangetree.cli.command;

import picocli.CommandLine.Option;

/** The {@code --whole-days} option. */
final class DaysOption {
  @Option(
      names = "--whole-days",
      description = "A day in a query stands for all of it, and not for its first millisecond.")
  boolean whole;
}
