package dev.regate.tool;

import dev.regate.internal.tool.TestRunner;
import java.util.List;
import java.util.function.Predicate;

/**
 * The Rego tests of a {@link Workspace}. A suite is thread-safe, but runs only one test at a time.
 */
public sealed interface TestSuite permits TestRunner {
  /** Returns the tests in the order that they are written. */
  List<RegoTest> tests();

  /** Returns the names of the modules that were searched for tests. */
  List<String> modules();

  /**
   * Runs a test, evaluating it in the same way as a running service evaluates a policy. If the test
   * fails, it is run a second time to explain the failure.
   */
  default TestResult run(RegoTest test) {
    return run(test, names -> true);
  }

  /**
   * Runs a test as {@link #run(RegoTest)} does. For a parameterized test, the result counts only
   * the cases whose names {@code wantedCases} accepts.
   */
  TestResult run(RegoTest test, Predicate<List<String>> wantedCases);

  /** Runs the tests again, to find the lines that they reach. */
  Coverage coverage(List<RegoTest> tests);
}
