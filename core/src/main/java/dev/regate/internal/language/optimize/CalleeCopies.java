package dev.regate.internal.language.optimize;

import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.InstructionOutputs;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.PlannedDocument;
import dev.regate.internal.language.plan.PlannedRule;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.value.RegoBoolean;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Copies harmless functions and complete rules into the frame of a procedure, while it has room.
 */
final class CalleeCopies {
  /** A function with more is better served by the index of its rules. */
  private static final int MOST_DEFINITIONS = 8;

  /** Keeps a procedure short enough for the JIT. */
  private static final int MOST_NODES = 240;

  private static final Expr FALSE = new Expr.Constant(RegoBoolean.FALSE);

  private final Procedure caller;
  private int slotCount;
  private int nodesAdded;

  CalleeCopies(Procedure caller) {
    this.caller = caller;
    this.slotCount = caller.slotCount();
  }

  /** Returns what a test or an assignment computes, or null for any other line. */
  static @Nullable Expr valueOf(Instruction line) {
    if (line instanceof Instruction.NotFalse test) {
      return test.value();
    }
    return line instanceof Instruction.Assign assign ? assign.value() : null;
  }

  /** Returns the lines that do what a test or an assignment of the callee's value does, or null. */
  @Nullable List<Instruction> replace(
      Instruction line, PlannedDocument callee, List<Expr> arguments) {
    if (callee.rules().size() > MOST_DEFINITIONS) {
      return null;
    }
    int nodes = callee.procedures().mapToInt(CalleeCopies::size).sum();
    if (size(caller) + nodesAdded + nodes > MOST_NODES) {
      return null;
    }
    List<Instruction> lines =
        line instanceof Instruction.Assign assign
            ? asAssignment(assign.slot(), arguments, callee)
            : asTest(arguments, callee);
    nodesAdded += lines == null ? 0 : nodes;
    return lines;
  }

  boolean isEmpty() {
    return nodesAdded == 0;
  }

  Expr.Slot newSlot() {
    return new Expr.Slot(slotCount++);
  }

  /** Returns the caller with a block that may use the new slots. */
  Procedure withBlock(Block block) {
    return caller.withBlock(block, slotCount);
  }

  private @Nullable List<Instruction> asAssignment(
      int slot, List<Expr> arguments, PlannedDocument function) {
    List<Procedure> branches = function.procedures().toList();
    if (branches.size() != 1
        || branches.get(0).block().body().stream()
            .anyMatch(line -> InstructionOutputs.of(line).repeats())) {
      return null;
    }
    Block copy = copy(branches.get(0), arguments);
    List<Instruction> out = new ArrayList<>(copy.body());
    out.add(new Instruction.Assign(slot, copy.value()));
    return out;
  }

  /** The definitions of a harmless function cannot disagree, so any that holds is the answer. */
  private @Nullable List<Instruction> asTest(List<Expr> arguments, PlannedDocument function) {
    PlannedRule fallback = function.fallback();
    if (fallback != null && !givesFalse(fallback.branches().get(0))) {
      return null;
    }
    List<Procedure> ways = new ArrayList<>();
    for (PlannedRule rule : function.rules()) {
      List<Procedure> branches = rule.branches();
      if (!branches.stream().skip(1).allMatch(CalleeCopies::givesFalse)) {
        return null;
      }
      ways.add(branches.get(0));
    }
    List<Instruction> out = new ArrayList<>();
    List<Expr> parameters = new ArrayList<>();
    for (Expr argument : arguments) {
      out.add(new Instruction.Assign(slotCount, argument));
      parameters.add(new Expr.Slot(slotCount++));
    }
    List<Instruction> noneHolds = new ArrayList<>();
    for (Procedure way : ways) {
      Block copy = copy(way, parameters);
      List<Instruction> lines = new ArrayList<>(copy.body());
      lines.add(new Instruction.NotFalse(copy.value()));
      noneHolds.add(new Instruction.Not(lines));
    }
    out.add(new Instruction.Not(noneHolds));
    return out;
  }

  private static boolean givesFalse(Procedure branch) {
    return branch.block().value().equals(FALSE);
  }

  /** Returns the branch in new slots of the caller's frame, after lines that set its parameters. */
  private Block copy(Procedure branch, List<Expr> arguments) {
    int offset = slotCount;
    slotCount += branch.slotCount();
    Block moved = new Renumbering(slot -> slot + offset).block(branch.block());
    List<Instruction> lines = new ArrayList<>();
    for (int i = 0; i < arguments.size(); i++) {
      lines.add(new Instruction.Assign(offset + i, arguments.get(i)));
    }
    lines.addAll(moved.body());
    return new Block(moved.location(), lines, List.of(), moved.value());
  }

  private static int size(Procedure procedure) {
    int[] nodes = {0};
    new PlanWalk(expr -> nodes[0]++, line -> nodes[0]++).over(procedure.block());
    return nodes[0];
  }
}
