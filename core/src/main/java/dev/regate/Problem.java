package dev.regate;

import dev.regate.internal.language.problem.LocatedProblem;

/** One thing that went wrong while loading or evaluating, and where. Immutable. */
public sealed interface Problem permits LocatedProblem {
  /** Returns the kind of problem. */
  ErrorCode code();

  /** Returns the cause, on one line. The wording may change between releases. */
  String message();

  /** Returns the name of the file or module, or an empty string if there is none. */
  String file();

  /** Returns the line, from 1, or 0 if unknown. */
  int line();

  /** Returns the column in code points, from 1, or 0 if unknown. */
  int column();

  /**
   * Returns a description for people to read, with the position, the code and the message. If the
   * source line is known, it follows with a caret under the position.
   */
  String describe();
}
