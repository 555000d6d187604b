package dev.regate.internal.language.plan;

import dev.regate.internal.language.problem.Location;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A body, and the keys and value that each of its solutions yields. */
public record Block(Location location, List<Instruction> body, List<Expr> keys, Expr value) {
  /** Returns the last line if it is a scan, and the block yields just each value of that. */
  public Instruction.@Nullable Scan yieldedScan() {
    return keys.isEmpty()
            && !body.isEmpty()
            && body.get(body.size() - 1) instanceof Instruction.Scan scan
            && value instanceof Expr.Slot slot
            && slot.index() == scan.valueSlot()
        ? scan
        : null;
  }
}
