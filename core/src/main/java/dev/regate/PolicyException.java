package dev.regate;

import java.util.List;
import java.util.stream.Collectors;

/**
 * Thrown when policies, data or a query cannot be loaded. The message describes the first 100
 * problems.
 */
public final class PolicyException extends RuntimeException {
  private static final int MOST_DESCRIBED = 100;

  private final List<Problem> problems;

  /** Creates an exception from a list of problems, which must not be empty. */
  public PolicyException(List<? extends Problem> problems) {
    super(describe(problems));
    this.problems = List.copyOf(problems);
  }

  /** Returns the problems, ordered by file and position. Never empty. */
  public List<Problem> problems() {
    return problems;
  }

  private static String describe(List<? extends Problem> problems) {
    int count = problems.size();
    return problems.stream()
        .limit(MOST_DESCRIBED)
        .map(Problem::describe)
        .collect(
            Collectors.joining(
                "\n",
                count + (count == 1 ? " problem:\n" : " problems:\n"),
                count > MOST_DESCRIBED ? "\nand " + (count - MOST_DESCRIBED) + " more" : ""));
  }
}
