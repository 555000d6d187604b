package dev.regate.cli;

import dev.regate.PolicyException;
import dev.regate.Problem;
import dev.regate.Shape;
import dev.regate.cli.common.Console;
import dev.regate.cli.common.Errors;
import dev.regate.cli.common.Exit;
import dev.regate.cli.common.Json;
import dev.regate.spi.DecisionShape;
import dev.regate.tool.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code regate check}. */
@Command(name = "check", description = "Check that policies parse and compile. Silent if they do.")
final class CheckCommand implements Callable<Integer> {
  enum Format {
    PRETTY,
    JSON
  }

  @Mixin PathArguments arguments = new PathArguments();

  @Option(
      names = {"-S", "--strict"},
      description = "Also refuse unused variables and imports, and deprecated built-ins.")
  boolean strict;

  @Option(
      names = {"-f", "--format"},
      description = "pretty (the default) or json.")
  Format format = Format.PRETTY;

  @Option(
      names = {"-m", "--max-errors"},
      paramLabel = "N",
      description = "Show only the first N errors. By default all are shown.")
  int maxErrors;

  @Option(
      names = "--request-input",
      paramLabel = "DECISION",
      description =
          "Name a rule that decides requests, such as shop/allow, and report"
              + " the input fields that it reads but no request has.")
  List<String> requestDecisions = new ArrayList<>();

  @Option(
      names = "--added-input",
      split = ",",
      paramLabel = "NAME",
      description =
          "With --request-input, accept this field, which your application adds to the input.")
  List<String> addedInput = new ArrayList<>();

  private final Console console;

  CheckCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    if (!arguments.bundles) {
      // As in OPA, data counts only in a bundle: fixtures beside a policy need not fit together.
      arguments.load.ignored.addAll(List.of("*.json", "*.yaml", "*.yml"));
    }
    Workspace workspace = arguments.workspace(new RunOptions("0").engine(console));
    List<Problem> shown =
        problems(strict ? workspace.strict() : workspace).stream()
            .limit(maxErrors > 0 ? maxErrors : Long.MAX_VALUE)
            .toList();
    if (shown.isEmpty()) {
      return Exit.OK;
    } else if (format == Format.JSON) {
      Json.print(Errors.json(shown), console.err());
    } else {
      console.err().print(Errors.text(shown));
    }
    return Exit.REFUSED;
  }

  private List<Problem> problems(Workspace workspace) {
    if (requestDecisions.isEmpty()) {
      return workspace.check();
    }
    try {
      return workspace.findings(requestDecisions.stream().map(this::requestShape).toList());
    } catch (PolicyException e) {
      return e.problems();
    }
  }

  private DecisionShape requestShape(String decision) {
    Shape input = DecisionShape.ofRequest(decision).input();
    for (String name : addedInput) {
      input = input.with(List.of(name), Shape.any());
    }
    return new DecisionShape(decision, input);
  }
}
