package dev.regate.internal.language.optimize;

import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.InstructionOutputs;
import dev.regate.internal.language.plan.PlannedDocument;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.value.RegoCollection;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Puts the bodies of small, harmless functions in place of the calls that a loop makes, or that are
 * given data to scan. The later passes then see the whole loop.
 *
 * <pre>
 * some doc in data.docs; visible(doc)
 * visible(doc) if doc.public
 * visible(doc) if doc.owner == input.user
 * </pre>
 *
 * becomes {@code some doc in data.docs; not { not doc.public; not doc.owner == input.user }}.
 */
final class Inliner {
  private final Function<Expr.Call, @Nullable PlannedDocument> functions;
  private final EffectAnalysis effects;
  private final CalleeCopies copies;
  private final Set<Integer> dataSlots = new HashSet<>();

  private Inliner(
      Procedure caller,
      Function<Expr.Call, @Nullable PlannedDocument> functions,
      EffectAnalysis effects) {
    this.functions = functions;
    this.effects = effects;
    this.copies = new CalleeCopies(caller);
  }

  /**
   * Returns nothing if no call is worth it.
   *
   * @param functions gives the plan of the function that is called, or null for a built-in
   */
  static Optional<Procedure> inline(
      Procedure caller,
      Function<Expr.Call, @Nullable PlannedDocument> functions,
      EffectAnalysis effects) {
    Inliner inliner = new Inliner(caller, functions, effects);
    Block block = inliner.block(caller.block(), false);
    return inliner.copies.isEmpty()
        ? Optional.empty()
        : Optional.of(inliner.copies.withBlock(block));
  }

  private Block block(Block block, boolean inLoop) {
    return Plans.withBody(block, body(block.body(), inLoop), key -> expr(key, inLoop));
  }

  private Expr expr(Expr expr, boolean inLoop) {
    return Plans.map(expr, operand -> expr(operand, inLoop), inner -> block(inner, inLoop));
  }

  private List<Instruction> body(List<Instruction> body, boolean startsInLoop) {
    List<Instruction> out = new ArrayList<>();
    boolean inLoop = startsInLoop;
    for (Instruction line : body) {
      List<Instruction> inlined = inlined(line, inLoop);
      if (inlined == null) {
        out.add(withinLine(line, inLoop));
      } else {
        out.addAll(body(inlined, inLoop));
      }
      if (line instanceof Instruction.Assign assign && isData(assign.value())) {
        dataSlots.add(assign.slot());
      }
      inLoop |= InstructionOutputs.of(line).repeats();
    }
    return out;
  }

  private Instruction withinLine(Instruction line, boolean inLoop) {
    boolean repeats = inLoop || line instanceof Instruction.Every;
    return line instanceof Instruction.With
        ? line
        : Plans.map(line, expr -> expr(expr, inLoop), inner -> body(inner, repeats));
  }

  private boolean isData(Expr expr) {
    if (expr instanceof Expr.Lookup lookup) {
      return isData(lookup.collection());
    }
    return expr instanceof Expr.Stored
        || expr instanceof Expr.Document
        || expr instanceof Expr.Rules
        || (expr instanceof Expr.Slot slot && dataSlots.contains(slot.index()))
        || (expr instanceof Expr.Constant constant && constant.value() instanceof RegoCollection);
  }

  /** Returns the lines that do what this one does, or null if it is to stay. */
  private @Nullable List<Instruction> inlined(Instruction line, boolean inLoop) {
    if (!(CalleeCopies.valueOf(line) instanceof Expr.Call call)) {
      return null;
    }
    PlannedDocument function = functions.apply(call);
    if (function == null
        || !(inLoop || call.arguments().stream().anyMatch(this::isData))
        || !effects.isHarmless(line)) {
      return null;
    }
    return copies.replace(line, function, call.arguments());
  }
}
