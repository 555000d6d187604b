package dev.regate.internal.language.plan;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.collection.BaseKeys;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Walks and rebuilds plans. */
public final class Plans {
  private Plans() {}

  /** Rebuilds an expression from changed operands. A comprehension has none. */
  public static Expr map(Expr expr, UnaryOperator<Expr> change) {
    return map(expr, change, UnaryOperator.identity());
  }

  /** Rebuilds an expression from changed operands, and from its changed block if it has one. */
  public static Expr map(Expr expr, UnaryOperator<Expr> change, UnaryOperator<Block> changeBlock) {
    return isLeaf(expr) ? expr : expr.accept(new ExprMapper(change, changeBlock));
  }

  private static boolean isLeaf(Expr expr) {
    return expr instanceof Expr.Constant || expr instanceof Expr.Slot || expr instanceof Expr.Input;
  }

  /** Returns the list itself if nothing in it changes. */
  @SuppressWarnings("ReferenceEquality") // Comparing by value would take quadratic time.
  public static List<Expr> map(List<Expr> exprs, UnaryOperator<Expr> change) {
    Expr[] changed = null;
    for (int i = 0; i < exprs.size(); i++) {
      Expr expr = change.apply(exprs.get(i));
      if (expr != exprs.get(i)) {
        changed = changed == null ? exprs.toArray(new Expr[0]) : changed;
        changed[i] = expr;
      }
    }
    return changed == null ? exprs : List.of(changed);
  }

  /** Rebuilds a block from a new body, and from its changed keys and value. */
  public static Block withBody(Block block, List<Instruction> body, UnaryOperator<Expr> change) {
    return new Block(
        block.location(), body, map(block.keys(), change), change.apply(block.value()));
  }

  /** Rebuilds an instruction from changed expressions, then from its changed body. */
  public static Instruction map(
      Instruction instruction,
      UnaryOperator<Expr> change,
      UnaryOperator<List<Instruction>> changeBody) {
    return instruction.accept(new InstructionMapper(change, changeBody));
  }

  /** Returns whether an expression has a body of its own, as a comprehension does. */
  public static boolean hasBlock(Expr expr) {
    if (isLeaf(expr)) {
      return false;
    }
    List<Block> blocks = new ArrayList<>();
    map(
        expr,
        UnaryOperator.identity(),
        block -> {
          blocks.add(block);
          return block;
        });
    return !blocks.isEmpty();
  }

  /** Returns the values of the expressions, or null unless all are constants. */
  public static @Nullable List<RegoValue> constants(List<Expr> exprs) {
    List<RegoValue> values = new ArrayList<>(exprs.size());
    for (Expr expr : exprs) {
      if (!(expr instanceof Expr.Constant constant)) {
        return null;
      }
      values.add(constant.value());
    }
    return values;
  }

  /** Returns whether a key is a constant that finds the same in base data as anywhere else. */
  public static boolean isPlainName(Expr key) {
    return key instanceof Expr.Constant constant && !BaseKeys.isConvertible(constant.value());
  }

  /** Returns a call that no line of the policy makes. */
  public static Expr call(Builtin builtin, Expr... operands) {
    return new Expr.Call(Location.NONE, List.of(builtin.name()), List.of(operands));
  }

  /** Returns the slots that an instruction sets for those after it. */
  public static List<Integer> slotsSet(Instruction instruction) {
    return InstructionOutputs.of(instruction).slots();
  }
}
