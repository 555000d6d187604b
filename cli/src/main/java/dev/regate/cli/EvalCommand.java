package dev.regate.cli;

import dev.regate.PolicyException;
import dev.regate.cli.common.Console;
import dev.regate.cli.common.Exit;
import dev.regate.cli.common.LoadOptions;
import dev.regate.tool.ExpressionQuery;
import dev.regate.tool.ExpressionQuery.Solution;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code regate eval}. */
@Command(name = "eval", description = "Evaluate a Rego query.")
final class EvalCommand implements Callable<Integer> {
  @Option(
      names = {"-f", "--format"},
      description = "json (the default), pretty, raw, values, bindings or discard.")
  EvalFormat format = EvalFormat.JSON;

  @Option(names = "--fail", description = "Exit with 1 if the result is undefined.")
  boolean fail;

  @Option(names = "--fail-defined", description = "Exit with 1 if the result is defined.")
  boolean failDefined;

  @Option(
      names = "--explain",
      paramLabel = "MODE",
      description =
          "Explain the result: fails shows the rules that failed,"
              + " notes shows the messages of trace calls, and full or"
              + " debug shows every rule tried and every message.")
  Explain explain = Explain.OFF;

  @Option(names = "--coverage", description = "Report the lines that the query reached.")
  boolean coverage;

  @Option(
      names = {"-S", "--strict"},
      description = "Check the policies as check --strict does.")
  boolean strict;

  @Mixin QueryOptions asked = new QueryOptions();
  @Mixin LoadOptions load = new LoadOptions();
  @Mixin RunOptions run = new RunOptions("24h");

  private final Console console;

  EvalCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    QueryOptions.require(!(fail && failDefined), "give --fail or --fail-defined, but not both");
    try {
      boolean defined = evaluate();
      return (defined ? failDefined : fail) ? Exit.REFUSED : Exit.OK;
    } catch (PolicyException e) {
      format.printErrors(e.problems(), console);
      return Exit.FAILED;
    }
  }

  private boolean evaluate() {
    QueryOptions.Loaded loaded = asked.load(run.engine(console), load, strict, console);
    ExpressionQuery.Traced traced =
        explain == Explain.OFF && !coverage ? null : loaded.query().trace(loaded.input());
    List<Solution> solutions =
        traced == null ? loaded.query().evaluate(loaded.input()) : traced.solutions();
    List<Remark> remarks = new ArrayList<>();
    if (traced != null && explain != Explain.OFF) {
      remarks.add(explain.of(traced));
    }
    if (traced != null && coverage) {
      remarks.add(new CoverageReport(traced.coverage().files()).remark());
    }
    format.print(solutions, remarks, console);
    return !solutions.isEmpty();
  }
}
