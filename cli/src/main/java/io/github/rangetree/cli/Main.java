package io.github.rangetree.cli;

import io.github.rangetree.cli.table.UserError;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.logging.Logger;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.util.Version;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. Results go to standard output, and messages to standard error. */
@Command(
    name = "rangetree",
    description =
        "Filters, sorts and aggregates on several fields, from layered range trees in Lucene.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.Versions.class,
    subcommands = {
      DemoCommand.class,
      CompareCommand.class,
      IndexCommand.class,
      SearchCommand.class,
      CountCommand.class,
      StatsCommand.class,
      TermsCommand.class,
      HistogramCommand.class,
      HeatMapCommand.class,
      InspectCommand.class,
      AddCommand.class,
      RemoveCommand.class
    })
public final class Main {
  /** Kept, because the logging system would forget the level of an unreferenced logger. */
  private static final Logger LUCENE_LOG = Logger.getLogger("org.apache.lucene");

  private Main() {}

  /** Runs a command. The exit code is 0, 2 for a mistake in the input, or 1 for another failure. */
  public static void main(String[] arguments) {
    LUCENE_LOG.setLevel(java.util.logging.Level.SEVERE);
    PrintWriter out = new PrintWriter(System.out, false, StandardCharsets.UTF_8);
    PrintWriter err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
    System.exit(run(out, err, arguments));
  }

  static int run(PrintWriter out, PrintWriter err, String... arguments) {
    int code =
        new CommandLine(new Main())
            .addSubcommand("completion", completion())
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler((failure, command, parsed) -> report(failure, err))
            .execute(arguments);
    out.flush();
    err.flush();
    return code;
  }

  private static CommandLine completion() {
    CommandLine command = new CommandLine(new picocli.AutoComplete.GenerateCompletion());
    command
        .getCommandSpec()
        .usageMessage()
        .description("Prints completion for bash and zsh: source <(rangetree completion)");
    return command;
  }

  private static int report(Exception failure, PrintWriter err) throws Exception {
    boolean mistake =
        failure instanceof UserError
            || failure instanceof IllegalArgumentException
            || failure instanceof IndexSearcher.TooManyClauses;
    if (!mistake && !(failure instanceof IOException)) {
      throw failure;
    }
    err.println(
        "rangetree: " + Report.printable(mistake ? "" + failure.getMessage() : describe(failure)));
    return mistake ? CommandLine.ExitCode.USAGE : CommandLine.ExitCode.SOFTWARE;
  }

  private static String describe(Exception failure) {
    if (failure instanceof AccessDeniedException denied) {
      return "no permission for " + denied.getFile();
    }
    return failure instanceof NoSuchFileException absent
        ? absent.getFile() + " does not exist"
        : failure.toString();
  }

  static final class Versions implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String own = Main.class.getPackage().getImplementationVersion();
      return new String[] {"rangetree " + own + " on Lucene " + Version.LATEST};
    }
  }
}
