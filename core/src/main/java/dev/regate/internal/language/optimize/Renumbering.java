package dev.regate.internal.language.optimize;

import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.Plans;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Moves code to other slots. It takes code that {@link Loops} has not rewritten yet. */
record Renumbering(IntUnaryOperator newSlot) {
  Block block(Block block) {
    return Plans.withBody(block, body(block.body()), this::expr);
  }

  Expr expr(Expr expr) {
    return expr instanceof Expr.Slot slot
        ? new Expr.Slot(newSlot.applyAsInt(slot.index()))
        : Plans.map(expr, this::expr, this::block);
  }

  private List<Instruction> body(List<Instruction> body) {
    return body.stream().map(line -> outputs(Plans.map(line, this::expr, this::body))).toList();
  }

  private Instruction outputs(Instruction line) {
    if (line instanceof Instruction.Assign assign) {
      return new Instruction.Assign(newSlot.applyAsInt(assign.slot()), assign.value());
    } else if (line instanceof Instruction.AssignShaped assign) {
      return new Instruction.AssignShaped(
          newSlot.applyAsInt(assign.slot()), assign.value(), assign.kind(), assign.size());
    } else if (line instanceof Instruction.Every every) {
      return new Instruction.Every(outputs(every.domain()), every.body());
    }
    return line instanceof Instruction.Scan scan ? outputs(scan) : line;
  }

  private Instruction.Scan outputs(Instruction.Scan scan) {
    return new Instruction.Scan(
        scan.collection(),
        newSlot.applyAsInt(scan.keySlot()),
        newSlot.applyAsInt(scan.valueSlot()),
        null);
  }
}
