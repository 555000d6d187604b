package dev.regate.internal.plan;

import dev.regate.Value;
import java.util.List;

/** One step of a body. It fails if an expression in it is undefined. */
public sealed interface Instruction {
  record Assign(int slot, Expr value) implements Instruction {}

  record Equal(Expr left, Expr right) implements Instruction {}

  record NotFalse(Expr value) implements Instruction {}

  /** Sets the slot, if the value is a collection of this kind and size. */
  record AssignShaped(int slot, Expr value, Value.Kind kind, int size) implements Instruction {}

  /** Runs the rest of the body once for each entry. */
  record Scan(Expr collection, int keySlot, int valueSlot) implements Instruction {}

  record Not(List<Instruction> body) implements Instruction {}

  record Every(Scan domain, List<Instruction> body) implements Instruction {}

  record With(List<Replacement> replacements, List<Instruction> body) implements Instruction {}
}
