package dev.regate.internal.plan;

import dev.regate.Value;
import dev.regate.internal.problem.Location;
import dev.regate.internal.value.RegoValue;
import java.util.List;

/** Computes at most one value, from slots that are already set. */
public sealed interface Expr {
  record Constant(RegoValue value) implements Expr {}

  record Slot(int index) implements Expr {}

  record Input() implements Expr {}

  /** The document at a path under {@code data}, base and virtual merged. */
  record Document(List<Expr> path) implements Expr {}

  /**
   * A collection with the keys that a {@link Document} may have, found without running its rules.
   */
  record DocumentKeys(List<Expr> path) implements Expr {}

  record Lookup(Expr collection, List<Expr> path) implements Expr {}

  /** An array or a set. */
  record MakeSequence(Value.Kind kind, List<Expr> elements) implements Expr {}

  record MakeObject(List<Expr> keys, List<Expr> values) implements Expr {}

  /** The function is {@code [data, a, f]}, or a built-in's whole name. */
  record Call(Location location, List<String> function, List<Expr> arguments) implements Expr {}

  record Comprehension(Value.Kind kind, Block block) implements Expr {}
}
