package dev.regate.filter;

import dev.regate.ErrorCode;
import dev.regate.Problem;
import dev.regate.internal.language.problem.LocatedProblem;
import dev.regate.internal.language.problem.Location;

/**
 * Thrown when a row filter or a mask cannot be computed or applied. If you catch it, do not show
 * the caller any of the data that it was meant to protect.
 */
public final class FilterException extends RuntimeException {
  private final Problem problem;

  /** Creates an exception for a problem. */
  public FilterException(Problem problem) {
    super(problem.describe());
    this.problem = problem;
  }

  /** Creates an exception for a problem that has no position in a policy. */
  public FilterException(ErrorCode code, String message) {
    this(new LocatedProblem(code, message, Location.NONE));
  }

  /** Returns the cause, with its file and line if it lies in a policy. */
  public Problem problem() {
    return problem;
  }
}
