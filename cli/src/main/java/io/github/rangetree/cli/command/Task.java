package io.github.rangetree.cli.command;

import io.github.rangetree.cli.output.Report;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command with access to its output streams. */
abstract class Task implements Callable<Integer> {
  @Spec private @Nullable CommandSpec spec;

  abstract void run() throws IOException;

  @Override
  public final Integer call() throws IOException {
    run();
    return CommandLine.ExitCode.OK;
  }

  final PrintWriter out() {
    return Objects.requireNonNull(spec).commandLine().getOut();
  }

  final void say(String message) {
    out().flush();
    Objects.requireNonNull(spec).commandLine().getErr().println(Report.printable(message));
  }
}
