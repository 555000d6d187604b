package dev.regate.internal.problem;

import dev.regate.ErrorCode;

/** Stops an evaluation: a conflict, a limit, or a built-in's error under strict errors. */
public final class EvaluationException extends RuntimeException {
  private final LocatedProblem problem;

  public EvaluationException(ErrorCode code, Location location, String message) {
    super(message, null, false, false);
    this.problem = new LocatedProblem(code, message, location);
  }

  public LocatedProblem problem() {
    return problem;
  }
}
