package dev.regate.internal.language.optimize;

import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.plan.Reads;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Computes once, for all evaluations, a call or a comprehension that depends on the data alone. In
 *
 * <pre>
 * allow if input.user in {lower(name) | some name in data.admins}
 * </pre>
 *
 * the set is built again only when {@code data.admins} changes. It is still computed where it is
 * first reached, and an error is not kept, so errors show as they did.
 */
record KeptValues(EffectAnalysis effects, ReadAnalysis reads) {
  Procedure optimize(Procedure procedure) {
    boolean readsData =
        PlanWalk.anyIn(
            procedure.block(),
            expr ->
                expr instanceof Expr.Stored
                    || expr instanceof Expr.Document
                    || expr instanceof Expr.Rules);
    return readsData
        ? procedure.withBlock(block(procedure.block(), Map.of()), procedure.slotCount())
        : procedure;
  }

  /** The map has the slots whose value depends on the data alone. */
  private Block block(Block block, Map<Integer, Reads> outer) {
    Map<Integer, Reads> slots = new HashMap<>(outer);
    return Plans.withBody(block, body(block.body(), slots), key -> expr(key, slots));
  }

  private List<Instruction> body(List<Instruction> body, Map<Integer, Reads> slots) {
    List<Instruction> out = new ArrayList<>();
    for (Instruction line : body) {
      // Inside a with, the data may be another than the slots were set from.
      out.add(
          line instanceof Instruction.With
              ? line
              : Plans.map(
                  line, expr -> expr(expr, slots), inner -> body(inner, new HashMap<>(slots))));
      noteDataSlot(line, slots);
    }
    return out;
  }

  /** Adds the slot that a line sets, if its value depends on the data alone. */
  void noteDataSlot(Instruction line, Map<Integer, Reads> slots) {
    if (line instanceof Instruction.Assign assign) {
      Reads read = dataReads(assign.value(), slots);
      if (read != null) {
        slots.put(assign.slot(), read);
      }
    }
  }

  private Expr expr(Expr expr, Map<Integer, Reads> slots) {
    Reads read =
        expr instanceof Expr.Call || expr instanceof Expr.Comprehension
            ? dataReads(expr, slots)
            : null;
    return read != null && !read.data().isEmpty()
        ? new Expr.Kept(expr, read, null)
        : Plans.map(expr, operand -> expr(operand, slots), inner -> block(inner, slots));
  }

  /** Returns null unless the value depends on the data alone. */
  @Nullable Reads dataReads(Expr expr, Map<Integer, Reads> slots) {
    Reads all = Reads.NONE;
    for (int slot : PlanWalk.freeSlots(expr)) {
      Reads ofSlot = slots.get(slot);
      if (ofSlot == null) {
        return null;
      }
      all = all.and(ofSlot);
    }
    return effects.of(expr).varying() ? null : all.and(reads.of(expr));
  }
}
