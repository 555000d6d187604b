package dev.regate.internal.language.optimize;

import dev.regate.Value;
import dev.regate.internal.language.builtin.format.OperandParts;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads a test of a collection that the body builds as the scans that would find its members, for
 * {@link ScanFilters} to look at. The line
 *
 * <pre>
 * count({r | some r in route.roles} &amp; roles) &gt; 0
 * </pre>
 *
 * holds only if {@code some r in route.roles; some s in roles; r == s} does. The lines that it
 * gives are never run.
 */
final class BuiltCollections {
  /** Sets that are built of each other twice would otherwise give lines without bound. */
  private static final int MOST_PARTS = 8;

  private static final Map<String, String> MIRRORED =
      Map.of("lt", "gt", "lte", "gte", "neq", "neq");

  private final Definitions definitions;
  private final IntSupplier newSlot;
  private final List<Instruction> lines = new ArrayList<>();
  private int parts;

  private BuiltCollections(Definitions definitions, IntSupplier newSlot) {
    this.definitions = definitions;
    this.newSlot = newSlot;
  }

  /** Returns lines that have a solution if this one has, or none if it is of another kind. */
  static List<Instruction> implied(Instruction line, Definitions definitions, IntSupplier newSlot) {
    BuiltCollections built = new BuiltCollections(definitions, newSlot);
    built.add(line);
    return built.lines;
  }

  /**
   * Returns bodies of which one has a solution if this line fails, or null if it is of another
   * kind.
   */
  static @Nullable List<List<Instruction>> waysToFail(
      Instruction line, Definitions definitions, IntSupplier newSlot) {
    BuiltCollections built = new BuiltCollections(definitions, newSlot);
    if (line instanceof Instruction.Assign assign) {
      return built.waysToBeUndefined(assign.value());
    } else if (line instanceof Instruction.Equal equal
        && equal.right().equals(new Expr.Constant(RegoNumber.of(0)))
        && built.isCountOfSlot(equal.left())) {
      built.comparison("neq", equal.left(), equal.right());
      return List.of(built.lines);
    }
    return null;
  }

  private @Nullable List<List<Instruction>> waysToBeUndefined(Expr value) {
    if (value instanceof Expr.Comprehension || isCountOfSlot(value)) {
      return List.of();
    }
    List<Expr> sets = operands("and", value);
    if (sets == null) {
      return null;
    }
    List<List<Instruction>> ways = new ArrayList<>();
    for (Expr set : sets) {
      if (!(set instanceof Expr.Slot) || kind(set) != Value.Kind.SET) {
        Expr onlyForASet = new Expr.Call(Location.NONE, List.of("and"), List.of(set, set));
        ways.add(List.of(new Instruction.Not(List.of(new Instruction.NotFalse(onlyForASet)))));
      }
    }
    return ways;
  }

  /** Such a count is always defined. */
  private boolean isCountOfSlot(Expr expr) {
    List<Expr> counted = operands("count", expr);
    return counted != null && counted.get(0) instanceof Expr.Slot slot && isBuilt(slot);
  }

  private void add(Instruction line) {
    if (line instanceof Instruction.Scan scan && isBuilt(scan.collection())) {
      lines.add(new Instruction.Assign(scan.valueSlot(), someMember(scan.collection())));
    } else if (line instanceof Instruction.Equal equal) {
      comparison("gte", equal.left(), equal.right());
      comparison("gte", equal.right(), equal.left());
    } else if (line instanceof Instruction.NotFalse test
        && test.value() instanceof Expr.Call call
        && call.arguments().size() == 2) {
      String name = call.function().get(0);
      Expr left = call.arguments().get(0);
      Expr right = call.arguments().get(1);
      if (Memberships.isMembership(call) && isBuilt(right)) {
        lines.add(new Instruction.Equal(left, someMember(right)));
      }
      comparison(name, left, right);
      comparison(MIRRORED.getOrDefault(name, ""), right, left);
    }
  }

  private void comparison(String operator, Expr left, Expr right) {
    if (!(right instanceof Expr.Constant constant)) {
      return;
    }
    List<Expr> counted = operands("count", left);
    if (counted != null
        && isBuilt(counted.get(0))
        && constant.value() instanceof RegoNumber bound) {
      int sign = bound.asNumber().signum();
      boolean failsForZero =
          switch (operator) {
            case "gt" -> sign >= 0;
            case "gte" -> sign > 0;
            case "neq" -> sign == 0;
            default -> false;
          };
      if (failsForZero) {
        someMember(counted.get(0));
      }
    } else if (operator.equals("neq")
        && constant.value().equals(RegoSet.EMPTY)
        && kind(left) == Value.Kind.SET) {
      someMember(left);
    }
  }

  private boolean isBuilt(Expr expr) {
    return kind(expr) != null;
  }

  private Value.@Nullable Kind kind(Expr expr) {
    if (definitions.assigned(expr) instanceof Expr.Comprehension comprehension) {
      return comprehension.kind();
    } else if (ScanFilters.listsRegexMatches(definitions.assigned(expr))) {
      return Value.Kind.ARRAY;
    }
    return operands("and", expr) == null && operands(WholeOperands.NETWORK_MATCHES, expr) == null
        ? null
        : Value.Kind.SET;
  }

  /** Adds the lines that find some member of a collection, and returns that member. */
  private Expr someMember(Expr collection) {
    boolean affordable = parts++ < MOST_PARTS;
    List<Expr> sets = operands("and", collection);
    List<Expr> networks = operands(WholeOperands.NETWORK_MATCHES, collection);
    if (affordable && definitions.assigned(collection) instanceof Expr.Comprehension built) {
      // In slots of its own, since two members of one set may differ.
      Set<Integer> outer = PlanWalk.freeSlots(built);
      Map<Integer, Integer> own = new HashMap<>();
      Block block =
          new Renumbering(
                  slot ->
                      outer.contains(slot)
                          ? slot
                          : own.computeIfAbsent(slot, absent -> newSlot.getAsInt()))
              .block(built.block());
      lines.addAll(block.body());
      return block.value();
    } else if (affordable && sets != null) {
      Expr member = someMember(sets.get(0));
      lines.add(new Instruction.Equal(member, someMember(sets.get(1))));
      return member;
    } else if (networks != null) {
      Expr network = someValue(Plans.call(OperandParts.ADDRESSES, networks.get(0)));
      Expr address = someValue(Plans.call(OperandParts.ADDRESSES, networks.get(1)));
      lines.add(new Instruction.NotFalse(Plans.call(OperandParts.CONTAINS, network, address)));
    }
    return someValue(collection);
  }

  private Expr someValue(Expr collection) {
    int valueSlot = newSlot.getAsInt();
    lines.add(new Instruction.Scan(collection, newSlot.getAsInt(), valueSlot, null));
    return new Expr.Slot(valueSlot);
  }

  private @Nullable List<Expr> operands(String builtin, Expr expr) {
    return definitions.assigned(expr) instanceof Expr.Call call
            && call.function().equals(List.of(builtin))
        ? call.arguments()
        : null;
  }
}
