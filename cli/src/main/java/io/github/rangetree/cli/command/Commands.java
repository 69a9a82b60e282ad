package io.github.rangetree.cli.command;

import io.github.rangetree.cli.output.Report;
import io.github.rangetree.cli.table.UserError;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.time.ZoneId;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.util.Version;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** All commands, and how their failures are shown. */
@Command(
    name = "rangetree",
    description =
        "Filters, sorts and aggregates on several fields, from layered range trees in Lucene.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Commands.Versions.class,
    subcommands = {
      DemoCommand.class,
      CompareCommand.class,
      AdviseCommand.class,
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
public final class Commands {
  private Commands() {}

  /** Runs a command, and returns its exit code. */
  public static int run(PrintWriter out, PrintWriter err, String... arguments) {
    int code =
        new CommandLine(new Commands())
            .addSubcommand("completion", completion())
            .registerConverter(ZoneId.class, FlagValues::zone)
            .registerConverter(Charset.class, FlagValues::charset)
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler((failure, command, parsed) -> report(failure, err))
            .execute(Stream.of(arguments).map(Commands::notAFlag).toArray(String[]::new));
    out.flush();
    err.flush();
    return code;
  }

  /** A query such as -make:saab would be taken for an unknown flag. */
  private static String notAFlag(String argument) {
    return argument.matches("(?s)-[\\p{L}(\"_][^:<>=]*+[:<>=].*") ? " " + argument : argument;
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
    ("rangetree: " + (mistake ? failure.getMessage() : describe(failure)))
        .lines()
        .map(Report::printable)
        .forEach(err::println);
    return mistake ? CommandLine.ExitCode.USAGE : CommandLine.ExitCode.SOFTWARE;
  }

  private static String describe(Exception failure) {
    if (failure instanceof AccessDeniedException denied) {
      return "no permission for " + denied.getFile();
    }
    if (failure instanceof FileAlreadyExistsException taken) {
      return taken.getFile() + " is in the way of a folder";
    }
    return failure instanceof NoSuchFileException absent
        ? absent.getFile() + " does not exist"
        : Objects.requireNonNullElse(failure.getMessage(), "a file cannot be read or written");
  }

  static final class Versions implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String own = Commands.class.getPackage().getImplementationVersion();
      return new String[] {"rangetree " + own + " on Lucene " + Version.LATEST};
    }
  }
}
