package dev.regate.internal.language.optimize;

import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.problem.Location;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows a body, and writes an expression in terms of the slots that were set before it began. */
final class Definitions {
  /** Definitions that use each other twice would otherwise grow without bound. */
  private static final int LARGEST = 24;

  private final Map<Integer, Expr> bySlot = new HashMap<>();
  private final Map<Integer, Expr> asWritten = new HashMap<>();
  private final Set<Integer> unknown = new HashSet<>();

  /** Returns the definitions for a body within this one, whose own stay out of these. */
  Definitions nested() {
    Definitions inner = new Definitions();
    inner.bySlot.putAll(bySlot);
    inner.asWritten.putAll(asWritten);
    inner.unknown.addAll(unknown);
    return inner;
  }

  void define(int slot, Expr value) {
    bySlot.put(slot, value);
  }

  void forget(int slot) {
    unknown.add(slot);
  }

  void pass(Instruction instruction) {
    Expr value = null;
    if (instruction instanceof Instruction.Assign assign) {
      asWritten.put(assign.slot(), assign.value());
      value = resolve(assign.value());
    } else if (instruction instanceof Instruction.AssignShaped assign) {
      value = resolve(assign.value());
    }
    if (value != null) {
      bySlot.put(Plans.slotsSet(instruction).get(0), value);
    } else {
      unknown.addAll(Plans.slotsSet(instruction));
    }
  }

  /**
   * Returns null for what depends on a scan, or is too large. Calls lose their place, to compare
   * equal.
   */
  @Nullable Expr resolve(Expr expr) {
    Expr resolved = substitute(expr);
    List<Expr> parts = new ArrayList<>();
    new PlanWalk(parts::add, instruction -> {}).over(resolved);
    for (Expr part : parts) {
      if (Plans.hasBlock(part)
          || (part instanceof Expr.Slot slot && unknown.contains(slot.index()))) {
        return null;
      }
    }
    return parts.size() <= LARGEST ? resolved : null;
  }

  /** Returns what the body has assigned to a slot, and any other expression as it is. */
  Expr assigned(Expr expr) {
    return expr instanceof Expr.Slot slot ? asWritten.getOrDefault(slot.index(), expr) : expr;
  }

  private Expr substitute(Expr expr) {
    if (expr instanceof Expr.Slot slot) {
      return bySlot.getOrDefault(slot.index(), slot);
    }
    Expr changed = Plans.map(expr, this::substitute);
    return changed instanceof Expr.Call call
        ? new Expr.Call(Location.NONE, call.function(), call.arguments())
        : changed;
  }
}
