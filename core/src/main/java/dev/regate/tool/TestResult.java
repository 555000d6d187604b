package dev.regate.tool;

import dev.regate.Problem;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The result of running one Rego test. Instances are immutable.
 *
 * @param output the text that the test printed
 * @param error the problem that stopped the test if its status is {@code ERROR}, or else null
 * @param explanation why the test failed. It is empty if the test did not fail, or is
 *     parameterized.
 * @param cases the results of a parameterized test's cases, sorted by name
 */
public record TestResult(
    RegoTest test,
    Status status,
    Duration duration,
    String output,
    @Nullable Problem error,
    String explanation,
    List<Case> cases) {
  /** Copies the list. */
  public TestResult {
    cases = List.copyOf(cases);
  }

  /** How a test ended. The constants are in the order in which a summary lists them. */
  public enum Status {
    /** The test, or each of its cases, is {@code true}. */
    PASS,
    /** The test or a case is undefined, or has another value. */
    FAIL,
    /** The test was skipped, because its name starts with {@code todo_}. */
    SKIPPED,
    /** The test's evaluation stopped with an error. */
    ERROR
  }

  /**
   * The result of one case of a parameterized test. The case has a name for each key in the test's
   * head.
   */
  public record Case(List<String> names, boolean passed, String explanation) {
    /** Copies the list. */
    public Case {
      names = List.copyOf(names);
    }
  }
}
