package dev.regate.cli;

import dev.regate.PolicyException;
import dev.regate.cli.common.Console;
import dev.regate.cli.common.Errors;
import dev.regate.cli.common.Exit;
import dev.regate.cli.common.Json;
import dev.regate.tool.RegoTest;
import dev.regate.tool.TestResult;
import dev.regate.tool.TestSuite;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code regate test}. */
@Command(name = "test", description = "Run the rules whose names start with test_.")
final class TestCommand implements Callable<Integer> {
  enum Format {
    PRETTY,
    JSON
  }

  @Mixin PathArguments arguments = new PathArguments();
  @Mixin RunOptions run = new RunOptions("5s");

  @Option(
      names = {"-v", "--verbose"},
      description = "List passing tests too, with what they printed.")
  boolean verbose;

  @Option(
      names = {"-r", "--run"},
      paramLabel = "REGEX",
      description =
          "Run only tests whose full name matches. To pick cases"
              + " of a parameterized test, write TEST/CASE.")
  String filter = "";

  @Option(
      names = {"-f", "--format"},
      description = "pretty (the default) or json.")
  Format format = Format.PRETTY;

  @Option(
      names = {"-c", "--coverage"},
      description = "Print the coverage as JSON, in place of the results.")
  boolean coverage;

  @Option(
      names = "--threshold",
      paramLabel = "PERCENT",
      description = "Fail if the coverage is below this percentage. Implies --coverage.")
  double threshold;

  @Option(
      names = {"-z", "--exit-zero-on-skipped"},
      description = "Do not count todo_ tests as failures.")
  boolean zeroOnSkipped;

  // Scripts pass these to OPA to see why a test failed, which is always shown here.
  @Option(names = "--var-values", hidden = true)
  boolean varValues;

  @Option(names = "--explain", hidden = true)
  Explain explain = Explain.FAILS;

  private final Console console;

  TestCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    if (!(threshold >= 0 && threshold <= 100)) {
      throw new IllegalArgumentException("--threshold must be from 0 to 100");
    }
    TestFilter wanted = new TestFilter(filter);
    TestSuite suite;
    try {
      suite = arguments.workspace(run.engine(console)).tests();
    } catch (PolicyException e) {
      console.err().print(Errors.text(e.problems()));
      return Exit.REFUSED;
    }
    List<RegoTest> tests = suite.tests().stream().filter(wanted::test).toList();
    if (tests.isEmpty()) {
      console.note("no tests to run");
    }
    List<TestResult> results = tests.stream().map(test -> suite.run(test, wanted::cases)).toList();
    boolean passed = results.stream().allMatch(this::isAcceptable);
    if (!coverage && threshold == 0) {
      report(results);
    } else if (passed) {
      return cover(suite, tests);
    } else {
      new TestText(console.err(), verbose).print(results);
    }
    return passed ? Exit.OK : Exit.FAILED;
  }

  private boolean isAcceptable(TestResult result) {
    return result.status() == TestResult.Status.PASS
        || (zeroOnSkipped && result.status() == TestResult.Status.SKIPPED);
  }

  private void report(List<TestResult> results) {
    if (format == Format.JSON) {
      Json.print(results.stream().map(TestJson::of).toList(), console.out());
    } else {
      new TestText(console.out(), verbose).print(results);
    }
  }

  private int cover(TestSuite suite, List<RegoTest> tests) {

    CoverageReport report = new CoverageReport(suite.coverage(tests).files());
    if (report.percent() >= threshold) {
      Json.print(report.json(), console.out());
      return Exit.OK;
    }
    console.note(
        String.format(
            Locale.ROOT,
            "Code coverage threshold not met: got %.2f instead of %.2f",
            report.percent(),
            threshold));
    if (verbose) {
      console.note("Lines not covered:");
      report.notCovered().forEach(place -> console.note("\t" + place));
    }
    return Exit.FAILED;
  }
}
