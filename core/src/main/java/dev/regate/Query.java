package dev.regate;

import dev.regate.internal.eval.Program;
import dev.regate.internal.problem.LocatedProblem;
import dev.regate.internal.problem.Location;
import dev.regate.internal.value.JavaValues;
import dev.regate.internal.value.JsonReader;
import dev.regate.internal.value.MalformedDocumentException;
import dev.regate.internal.value.RegoValue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A compiled question to an engine. Keep it and share it: any number of threads may evaluate it.
 */
public final class Query {
  private final Program program;
  private final int maxDepth;

  Query(Program program, int maxDepth) {
    this.program = program;
    this.maxDepth = maxDepth;
  }

  /** Evaluates with {@code input} undefined. */
  public Outcome evaluate() {
    return program.run(null);
  }

  /**
   * Evaluates with an input: a {@link Value}, or anything that {@link Value#of} converts. A string
   * is a Rego string; for JSON text use {@link #evaluateJson}. Errors are returned, not thrown.
   */
  public Outcome evaluate(@Nullable Object input) {
    return evaluateConverted(() -> JavaValues.from(input, maxDepth));
  }

  /** Evaluates with a JSON document as the input. Malformed JSON or a repeated key fails. */
  public Outcome evaluateJson(String json) {
    return evaluateConverted(() -> JsonReader.rejectingRepeatedKeys(maxDepth).read(json));
  }

  private Outcome evaluateConverted(Supplier<RegoValue> conversion) {
    RegoValue input;
    try {
      input = conversion.get();
    } catch (IllegalArgumentException e) {
      boolean tooDeep =
          e instanceof MalformedDocumentException malformed
              && malformed.code() == ErrorCode.DEPTH_LIMIT;
      return new Outcome.Failed(
          new LocatedProblem(
              tooDeep ? ErrorCode.DEPTH_LIMIT : ErrorCode.EVAL_INPUT,
              "unusable input: " + e.getMessage(),
              Location.NONE));
    }
    return program.run(input);
  }
}
