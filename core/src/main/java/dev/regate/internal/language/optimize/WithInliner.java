package dev.regate.internal.language.optimize;

import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.InstructionOutputs;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.PlannedDocument;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.plan.Replacement;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoBoolean;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Does without a {@code with} of the input, by copying in the rules that read what it replaces.
 *
 * <pre>
 * some doc in input.docs; allow with input.doc as doc
 * allow if input.doc.owner == input.user
 * </pre>
 *
 * becomes {@code some doc in input.docs; doc.owner == input.user}. No input is built for each turn,
 * and the later passes see the whole loop.
 */
final class WithInliner {
  private static final Expr TRUE = new Expr.Constant(RegoBoolean.TRUE);

  private final Function<Expr, @Nullable PlannedDocument> callees;
  private final EffectAnalysis effects;
  private final ReadAnalysis reads;
  private final CalleeCopies copies;
  private boolean changed;

  private WithInliner(
      Procedure caller,
      Function<Expr, @Nullable PlannedDocument> callees,
      EffectAnalysis effects,
      ReadAnalysis reads) {
    this.callees = callees;
    this.effects = effects;
    this.reads = reads;
    this.copies = new CalleeCopies(caller);
  }

  /**
   * Returns nothing if each {@code with} has to stay.
   *
   * @param callees gives the simplified plan of a function or a complete rule, and otherwise null
   */
  static Optional<Procedure> inline(
      Procedure caller,
      Function<Expr, @Nullable PlannedDocument> callees,
      EffectAnalysis effects,
      ReadAnalysis reads) {
    WithInliner inliner = new WithInliner(caller, callees, effects, reads);
    Block block = inliner.block(caller.block());
    return inliner.changed ? Optional.of(inliner.copies.withBlock(block)) : Optional.empty();
  }

  private Block block(Block block) {
    return new Block(block.location(), body(block.body()), block.keys(), expr(block.value()));
  }

  private Expr expr(Expr expr) {
    return Plans.map(expr, this::expr, this::block);
  }

  private List<Instruction> body(List<Instruction> body) {
    List<Instruction> out = new ArrayList<>();
    for (Instruction line : body) {
      List<Instruction> unwrapped = line instanceof Instruction.With with ? unwrapped(with) : null;
      changed |= unwrapped != null;
      out.addAll(unwrapped == null ? List.of(Plans.map(line, this::expr, this::body)) : unwrapped);
    }
    return out;
  }

  private @Nullable List<Instruction> unwrapped(Instruction.With with) {
    if (effects.of(new Block(Location.NONE, with.body(), List.of(), TRUE)).impure()) {
      return null;
    }
    InputSubstitution input = new InputSubstitution(reads);
    List<Instruction> values = new ArrayList<>();
    for (Replacement each : with.replacements()) {
      Expr.Slot slot = copies.newSlot();
      if (!(each instanceof Replacement.OfInput part && input.add(part.path(), slot))) {
        return null;
      }
      values.add(new Instruction.Assign(slot.index(), part.value()));
    }
    List<Instruction> body = input.apply(new Expansion(input).body(with.body(), false));
    return body == null ? null : Terms.concat(values, body);
  }

  /** Copies in what it can of the rules and functions that one {@code with} affects. */
  private final class Expansion {
    private final InputSubstitution input;
    private final Set<Expr> copiedRules = new HashSet<>();

    Expansion(InputSubstitution input) {
      this.input = input;
    }

    List<Instruction> body(List<Instruction> body, boolean startsInLoop) {
      List<Instruction> out = new ArrayList<>();
      boolean inLoop = startsInLoop;
      for (Instruction written : body) {
        for (Instruction line : withRulesFirst(written)) {
          List<Instruction> copy = copy(line, inLoop);
          out.addAll(copy == null ? List.of(withinLine(line, inLoop)) : body(copy, inLoop));
          inLoop |= InstructionOutputs.of(line).repeats();
        }
      }
      return out;
    }

    private Instruction withinLine(Instruction line, boolean inLoop) {
      boolean repeats = inLoop || line instanceof Instruction.Every;
      return Plans.map(line, expr -> withinExpr(expr, inLoop), inner -> body(inner, repeats));
    }

    private Expr withinExpr(Expr expr, boolean inLoop) {
      return Plans.map(
          expr,
          operand -> withinExpr(operand, inLoop),
          inner ->
              new Block(inner.location(), body(inner.body(), inLoop), inner.keys(), inner.value()));
    }

    /** Gives a line of its own to each rule that is only an operand, as in {@code doc.owner}. */
    private List<Instruction> withRulesFirst(Instruction line) {
      if (CalleeCopies.valueOf(line) instanceof Expr.Rules) {
        return List.of(line);
      }
      List<Instruction> lines = new ArrayList<>();
      lines.add(Plans.map(line, expr -> lifted(expr, lines), UnaryOperator.identity()));
      return lines;
    }

    private Expr lifted(Expr expr, List<Instruction> lines) {
      if (expr instanceof Expr.Rules && mayCopy(expr)) {
        Expr.Slot slot = copies.newSlot();
        lines.add(new Instruction.Assign(slot.index(), expr));
        return slot;
      }
      return Plans.map(expr, operand -> lifted(operand, lines));
    }

    private boolean mayCopy(Expr expr) {
      return input.affectsRulesOf(expr) && !effects.of(expr).observable();
    }

    private @Nullable List<Instruction> copy(Instruction line, boolean inLoop) {
      Expr value = CalleeCopies.valueOf(line);
      PlannedDocument callee = value != null && mayCopy(value) ? callees.apply(value) : null;
      if (callee == null) {
        return null;
      } else if (value instanceof Expr.Call call) {
        return copies.replace(line, callee, call.arguments());
      }
      // A rule runs once under a with, so a copy that ran more often could cost far more.
      boolean runsOnce = copiedRules.add(value) && !inLoop;
      return runsOnce || onlyLooksUp(callee) ? copies.replace(line, callee, List.of()) : null;
    }
  }

  private static boolean onlyLooksUp(PlannedDocument rule) {
    return rule.procedures()
        .map(Procedure::block)
        .allMatch(
            block ->
                block.body().stream().allMatch(Instruction.Assign.class::isInstance)
                    && !PlanWalk.anyIn(
                        block, expr -> expr instanceof Expr.Call || Plans.hasBlock(expr)));
  }
}
