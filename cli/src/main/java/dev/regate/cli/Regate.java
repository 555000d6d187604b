package dev.regate.cli;

import dev.regate.cli.common.Console;
import dev.regate.cli.common.Exit;
import dev.regate.cli.serve.ServeCommand;
import java.io.BufferedWriter;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The entry point of {@code regate.jar}. */
@Command(name = "regate", description = "Evaluates, checks, tests and serves Rego policies.")
public final class Regate {
  private static final List<String> COMMANDS =
      List.of("eval", "check", "test", "bench", "replay", "serve");

  /** Those whose time is mostly the start of the JVM. */
  private static final List<String> BRIEF_COMMANDS = List.of("eval", "check", "test");

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  private Regate() {}

  /** Runs a command, and exits with its status. */
  public static void main(String[] args) {
    // A ticket cannot be withdrawn, so over TLS 1.2 a proxy would resume with an expired SVID.
    System.getProperties().putIfAbsent("jdk.tls.server.enableSessionTicketExtension", "false");
    // No option has these types, whose classes picocli would load to register a converter.
    System.getProperties().putIfAbsent("picocli.converters.excludes", "java.(sql|time).*");
    System.exit(run(System.in, System.out, System.err, args));
  }

  static int run(InputStream in, OutputStream out, OutputStream err, String... args) {
    WarmUp warmUp = new WarmUp();
    if (args.length > 0 && BRIEF_COMMANDS.contains(args[0])) {
      warmUp.start();
    }
    Console console = new Console(in, writer(out), writer(err));
    CommandLine commandLine = new CommandLine(new Regate());
    for (String name : commandsNeededFor(args)) {
      commandLine.addSubcommand(command(name, console));
    }
    commandLine
        .setOut(console.out())
        .setErr(console.err())
        .setExpandAtFiles(false)
        .setOverwrittenOptionsAllowed(true)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExecutionStrategy(parsed -> execute(parsed, warmUp))
        .setParameterExceptionHandler((e, unused) -> misuse(e.getCommandLine(), e))
        .setExecutionExceptionHandler(
            (e, command, unused) -> {
              // How the engine refuses a setting, such as a malformed host or pattern.
              if (e instanceof IllegalArgumentException) {
                return misuse(command, e);
              }
              throw e;
            });
    commandLine
        .getCommandSpec()
        .version("regate " + Regate.class.getPackage().getImplementationVersion());
    try {
      return commandLine.execute(args.length == 0 ? new String[] {"--help"} : args);
    } finally {
      console.out().flush();
      console.err().flush();
    }
  }

  private static int execute(CommandLine.ParseResult parsed, WarmUp warmUp) {
    Integer helped = CommandLine.executeHelpRequest(parsed);
    if (helped != null) {
      return helped;
    }
    warmUp.await();
    return new CommandLine.RunLast().execute(parsed);
  }

  /** Reading a command's annotations is slow, so the others are left out when one is named. */
  private static List<String> commandsNeededFor(String[] args) {
    return args.length > 0 && COMMANDS.contains(args[0]) ? List.of(args[0]) : COMMANDS;
  }

  private static Object command(String name, Console console) {
    return switch (name) {
      case "eval" -> new EvalCommand(console);
      case "check" -> new CheckCommand(console);
      case "test" -> new TestCommand(console);
      case "bench" -> new BenchCommand(console);
      case "replay" -> new ReplayCommand(console);
      case "serve" -> new ServeCommand(console);
      default -> throw new IllegalArgumentException("there is no command " + name);
    };
  }

  private static int misuse(CommandLine command, Exception cause) {
    command
        .getErr()
        .print(
            "Error: %s\nRun '%s --help' for usage.\n"
                .formatted(cause.getMessage(), command.getCommandSpec().qualifiedName()));
    return Exit.REFUSED;
  }

  private static PrintWriter writer(OutputStream stream) {
    return new PrintWriter(
        new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8)));
  }
}
