package dev.regate.cli;

import dev.regate.PolicyEngine;
import dev.regate.PolicyException;
import dev.regate.Value;
import dev.regate.cli.common.Console;
import dev.regate.cli.common.Errors;
import dev.regate.cli.common.Exit;
import dev.regate.tool.Replay;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code regate replay}. */
@Command(name = "replay", description = "List the logged decisions that a new policy would change.")
final class ReplayCommand implements Callable<Integer> {
  @Parameters(
      arity = "1..*",
      paramLabel = "LOG",
      description = "Decision logs, Regate's or OPA's, or - for standard input.")
  List<String> logs = new ArrayList<>();

  @Option(
      names = {"-d", "--data"},
      paramLabel = "PATH",
      description = "Policy and data files or folders.")
  List<Path> policies = new ArrayList<>();

  @Option(
      names = {"-b", "--bundle"},
      paramLabel = "PATH",
      description = "A bundle.")
  List<Path> bundles = new ArrayList<>();

  @Option(names = "--fail", description = "Exit with 1 if a decision would change.")
  boolean fail;

  private final Console console;
  private final Map<Replay.Kind, Long> counts = new EnumMap<>(Replay.Kind.class);

  ReplayCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    if (policies.isEmpty() && bundles.isEmpty()) {
      throw new IllegalArgumentException("name the new policy with -d or -b");
    }
    var builder = PolicyEngine.builder().settings(Map.of("reload", "false"));
    policies.forEach(builder::policies);
    bundles.forEach(builder::bundles);
    try (Replay replay = new Replay(builder)) {
      for (String log : logs) {
        try (InputStream in = log.equals("-") ? console.in() : Files.newInputStream(Path.of(log))) {
          read(log, new LogReader(in), replay);
        } catch (IOException e) {
          console.note("Error: " + log + " cannot be read: " + e);
          return Exit.FAILED;
        }
      }
    } catch (PolicyException e) {
      console.err().print(Errors.text(e.problems()));
      return Exit.FAILED;
    }
    return summarize();
  }

  private void read(String log, LogReader reader, Replay replay) throws IOException {
    for (Value event = reader.next(); event != null; event = reader.next()) {
      Replay.Comparison comparison = replay.judge(event);
      counts.merge(comparison.kind(), 1L, Long::sum);
      if (comparison.kind() != Replay.Kind.SAME) {
        String name = text(event, "decision_id") + " " + text(event, "path");
        console
            .out()
            .print(
                comparison.kind()
                    + " "
                    + name.replaceAll("\\p{Cc}", "?")
                    + ": "
                    + comparison.detail()
                    + "\n");
      }
    }
    if (reader.unreadable() > 0) {
      counts.merge(Replay.Kind.UNJUDGED, (long) reader.unreadable(), Long::sum);
      console
          .out()
          .print("UNJUDGED " + log + ": events that cannot be read: " + reader.unreadable() + "\n");
    }
  }

  private static String text(Value event, String name) {
    return event
        .field(name)
        .filter(it -> it.kind() == Value.Kind.STRING)
        .map(Value::asString)
        .orElse("");
  }

  private int summarize() {
    if (counts.isEmpty()) {
      console.note("Error: the log holds no decisions");
      return Exit.FAILED;
    }
    long changed = counts.getOrDefault(Replay.Kind.CHANGED, 0L);
    console
        .out()
        .print(
            "same: "
                + counts.getOrDefault(Replay.Kind.SAME, 0L)
                + ", changed: "
                + changed
                + ", unjudged: "
                + counts.getOrDefault(Replay.Kind.UNJUDGED, 0L)
                + "\n");
    return fail && changed > 0 ? Exit.REFUSED : Exit.OK;
  }
}
