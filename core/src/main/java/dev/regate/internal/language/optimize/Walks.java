package dev.regate.internal.language.optimize;

import dev.regate.Value;
import dev.regate.internal.language.builtin.collection.Walk;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.InstructionOutputs;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.value.RegoNumber;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Builds the path of a {@code walk} only for a node that gets as far as a line that reads it.
 *
 * <pre>
 * walk(input, [path, value]); value == "x"; path[0] == "spec"
 * </pre>
 *
 * becomes a scan of the nodes alone, with {@code path := ...} just before the last line.
 */
final class Walks {
  private static final Expr FIRST = new Expr.Constant(RegoNumber.of(0));

  private record Pair(Expr path, Expr value) {}

  private final Map<Integer, Integer> reads;

  /**
   * What stands for each slot that held a pair. Such a slot is read only to take the pair apart.
   */
  private final Map<Integer, Pair> pairs = new HashMap<>();

  private int slotCount;

  private Walks(Procedure procedure) {
    this.reads = PlanWalk.readCounts(walk -> walk.over(procedure.block()));
    this.slotCount = procedure.slotCount();
  }

  static Procedure optimize(Procedure procedure) {
    if (!PlanWalk.anyIn(procedure.block(), expr -> calls(expr, Walk.NAME))) {
      return procedure;
    }
    Walks walks = new Walks(procedure);
    Block block = walks.block(procedure.block());
    return procedure.withBlock(block, walks.slotCount);
  }

  private static boolean calls(Expr expr, String builtin) {
    return expr instanceof Expr.Call call && call.function().get(0).equals(builtin);
  }

  private Block block(Block block) {
    return Plans.withBody(block, body(block.body()), this::expr);
  }

  private List<Instruction> body(List<Instruction> body) {
    List<Instruction> out = new ArrayList<>();
    for (int i = 0; i < body.size(); i++) {
      Instruction line = Plans.map(body.get(i), this::expr, this::body);
      if (line instanceof Instruction.Scan scan
          && i + 1 < body.size()
          && body.get(i + 1) instanceof Instruction.AssignShaped pair
          && takesWalkApart(scan, pair)) {
        out.addAll(scanOfNodes(scan, pair.slot()));
        i++;
      } else {
        out.add(line);
      }
    }
    return withLatePaths(out);
  }

  private boolean takesWalkApart(Instruction.Scan scan, Instruction.AssignShaped pair) {
    return calls(scan.collection(), Walk.NAME)
        && pair.value().equals(new Expr.Slot(scan.valueSlot()))
        && pair.kind() == Value.Kind.ARRAY
        && pair.size() == 2
        && reads.getOrDefault(scan.valueSlot(), 0) == 1;
  }

  private List<Instruction> scanOfNodes(Instruction.Scan scan, int pairSlot) {
    Expr.Call walk = (Expr.Call) scan.collection();
    Expr.Slot listing = new Expr.Slot(slotCount++);
    Expr path =
        new Expr.Call(
            walk.location(),
            List.of(Walk.PATH.name()),
            List.of(listing, new Expr.Slot(scan.keySlot())));
    pairs.put(pairSlot, new Pair(path, new Expr.Slot(scan.valueSlot())));
    return List.of(
        new Instruction.Assign(
            listing.index(),
            new Expr.Call(walk.location(), List.of(Walk.LISTING.name()), walk.arguments())),
        new Instruction.Scan(listing, scan.keySlot(), scan.valueSlot(), null));
  }

  private Expr expr(Expr written) {
    Expr expr = Plans.map(written, this::expr, this::block);
    if (expr instanceof Expr.Lookup lookup && lookup.collection() instanceof Expr.Slot slot) {
      Pair pair = pairs.get(slot.index());
      if (pair != null) {
        List<Expr> keys = lookup.path();
        return Expr.lookup(
            keys.get(0).equals(FIRST) ? pair.path() : pair.value(), keys.subList(1, keys.size()));
      }
    }
    return expr;
  }

  /** A path does not move into a later loop, where it would be built for each turn. */
  private List<Instruction> withLatePaths(List<Instruction> body) {
    List<Instruction> out = new ArrayList<>();
    Instruction.Assign waiting = null;
    for (Instruction line : body) {
      if (waiting != null
          && (InstructionOutputs.of(line).repeats()
              || PlanWalk.readCounts(walk -> walk.over(List.of(line)))
                  .containsKey(waiting.slot()))) {
        out.add(waiting);
        waiting = null;
      }
      if (waiting == null
          && line instanceof Instruction.Assign assign
          && calls(assign.value(), Walk.PATH.name())) {
        waiting = reads.containsKey(assign.slot()) ? assign : null;
      } else {
        out.add(line);
      }
    }
    if (waiting != null) {
      out.add(waiting);
    }
    return out;
  }
}
