package dev.regate.internal.language.plan;

import dev.regate.internal.language.check.CheckedVariables;
import dev.regate.internal.language.syntax.Term;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The slot of each variable, and which variables have a value at the point being planned. */
final class Bindings {
  private final Map<String, Integer> slots = new HashMap<>();
  private final Set<String> bound = new HashSet<>();
  private final List<String> trail = new ArrayList<>();
  private int slotCount;

  int slotCount() {
    return slotCount;
  }

  int newSlot() {
    return slotCount++;
  }

  int slot(Term.Name variable) {
    return slots.computeIfAbsent(variable.name(), unused -> newSlot());
  }

  boolean isBound(Term.Name variable) {
    return bound.contains(variable.name());
  }

  boolean isGround(Term term) {
    if (term instanceof Term.Scalar) {
      return true;
    }
    for (Term.Name variable : CheckedVariables.direct(term)) {
      if (!isBound(variable)) {
        return false;
      }
    }
    return true;
  }

  /** Marks a variable as having a value, and returns its slot. */
  int bind(Term.Name variable) {
    if (bound.add(variable.name())) {
      trail.add(variable.name());
    }
    return slot(variable);
  }

  /** Returns a point that {@link #undoTo} can go back to. */
  int mark() {
    return trail.size();
  }

  void undoTo(int mark) {
    while (trail.size() > mark) {
      bound.remove(trail.remove(trail.size() - 1));
    }
  }
}
