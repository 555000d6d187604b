package dev.regate.internal.language.plan;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** Shows every expression and every instruction of a plan, at all depths, to two observers. */
public final class PlanWalk {
  private final Consumer<Expr> onExpr;
  private final Consumer<Instruction> onInstruction;

  // The mappers know each node's children. These change nothing, and are made once for a walk.
  private final ExprMapper exprs;
  private final InstructionMapper instructions;

  public PlanWalk(Consumer<Expr> onExpr, Consumer<Instruction> onInstruction) {
    this.onExpr = onExpr;
    this.onInstruction = onInstruction;
    UnaryOperator<Expr> visit =
        expr -> {
          over(expr);
          return expr;
        };
    this.exprs =
        new ExprMapper(
            visit,
            block -> {
              over(block);
              return block;
            });
    this.instructions =
        new InstructionMapper(
            visit,
            body -> {
              over(body);
              return body;
            });
  }

  public void over(Block block) {
    over(block.body());
    for (Expr key : block.keys()) {
      over(key);
    }
    over(block.value());
  }

  public void over(List<Instruction> body) {
    for (Instruction instruction : body) {
      onInstruction.accept(instruction);
      instruction.accept(instructions);
    }
  }

  public void over(Expr expr) {
    onExpr.accept(expr);
    expr.accept(exprs);
  }

  /** Returns the slots that an expression reads and does not set itself. */
  public static Set<Integer> freeSlots(Expr root) {
    Set<Integer> read = new HashSet<>();
    Set<Integer> set = new HashSet<>();
    new PlanWalk(
            expr -> {
              if (expr instanceof Expr.Slot slot) {
                read.add(slot.index());
              }
            },
            instruction -> {
              InstructionOutputs outputs = InstructionOutputs.of(instruction);
              set.addAll(outputs.slots());
              set.addAll(outputs.innerSlots());
            })
        .over(root);
    read.removeAll(set);
    return read;
  }

  /** Returns whether some expression in the block passes the test. */
  public static boolean anyIn(Block block, Predicate<Expr> test) {
    boolean[] found = {false};
    new PlanWalk(expr -> found[0] |= test.test(expr), instruction -> {}).over(block);
    return found[0];
  }

  /** Returns how many expressions in some code read each slot that is read at all. */
  public static Map<Integer, Integer> readCounts(Consumer<PlanWalk> code) {
    Map<Integer, Integer> counts = new HashMap<>();
    code.accept(
        new PlanWalk(
            expr -> {
              if (expr instanceof Expr.Slot slot) {
                counts.merge(slot.index(), 1, Integer::sum);
              }
            },
            instruction -> {}));
    return counts;
  }
}
