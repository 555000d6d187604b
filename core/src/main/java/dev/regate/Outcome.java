package dev.regate;

/**
 * The result of evaluating a query: a value ({@link Defined}), no value ({@link Undefined}) or an
 * error ({@link Failed}). Use {@link #isTrue} to test for an allow. A result of {@code false} is a
 * value, and so is not the same as undefined or failed. Outcomes are immutable, and later releases
 * will add no other kind.
 */
public sealed interface Outcome {
  /** Returns whether the result is the boolean {@code true}. */
  default boolean isTrue() {
    return this instanceof Defined defined && defined.value().isTrue();
  }

  /** The query has a value. */
  record Defined(Value value) implements Outcome {}

  /** No rule applied, and there is no default. */
  record Undefined() implements Outcome {}

  /** Evaluation stopped with an error. */
  record Failed(Problem problem) implements Outcome {}
}
