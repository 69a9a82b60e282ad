package io.github.rangetree.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.rangetree.cli.command.Commands;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;

/** What a command printed and returned. */
record Run(int code, String out, String err) {
  static Run of(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code =
        Commands.run(
            new PrintWriter(out),
            new PrintWriter(err),
            Stream.of(arguments).map(Object::toString).toArray(String[]::new));
    return new Run(code, out.toString(), err.toString());
  }

  /** The standard output of a command that must succeed. */
  static String ok(Object... arguments) {
    Run run = of(arguments);
    assertEquals(0, run.code, run.err);
    return run.out.strip();
  }

  /** Checks that a command is refused as a user's mistake, with a message that has some words. */
  static void refused(String words, Object... arguments) {
    Run run = of(arguments);
    assertEquals(2, run.code, run.err);
    assertEquals("", run.out);
    assertTrue(
        run.err.contains(words) && !run.err.matches("(?s).*(\tat |Exception|<EOF>).*"), run.err);
  }
}
