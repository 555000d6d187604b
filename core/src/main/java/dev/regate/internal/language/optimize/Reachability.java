package dev.regate.internal.language.optimize;

import dev.regate.Value;
import dev.regate.internal.language.builtin.collection.Graphs;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.plan.Reads;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoBoolean;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Searches a graph of the data from each root on its own, so that what a root gives can be kept.
 *
 * <pre>
 * {p | some role in graph.reachable(edges, input.roles); some p in data.grants[role]}
 * </pre>
 *
 * becomes {@code {p | some root in input.roles; some p in kept(root)}}, where {@code kept} is the
 * same set for one root. What a root reaches is kept too for {@code x in graph.reachable(...)}, and
 * where only one root is written.
 */
final class Reachability {
  private final KeptValues kept;
  private final Map<Integer, Integer> reads;
  private int slotCount;

  private Reachability(Procedure procedure, KeptValues kept) {
    this.kept = kept;
    this.reads = PlanWalk.readCounts(walk -> walk.over(procedure.block()));
    this.slotCount = procedure.slotCount();
  }

  static Procedure optimize(Procedure procedure, boolean fillsSet, KeptValues kept) {
    if (!PlanWalk.anyIn(procedure.block(), Reachability::isSearch)) {
      return procedure;
    }
    Reachability pass = new Reachability(procedure, kept);
    Block block = pass.block(procedure.block(), fillsSet, Map.of());
    return procedure.withBlock(block, pass.slotCount);
  }

  private static boolean isSearch(Expr expr) {
    return expr instanceof Expr.Call call && call.function().get(0).equals("graph.reachable");
  }

  /** The map has the slots whose value depends on the data alone. */
  private Block block(Block block, boolean fillsSet, Map<Integer, Reads> outer) {
    Map<Integer, Reads> slots = new HashMap<>(outer);
    List<Instruction> body = withSearchesInPlace(block.body());
    List<Instruction> out = new ArrayList<>();
    for (int i = 0; i < body.size(); i++) {
      Block rest =
          new Block(block.location(), body.subList(i, body.size()), block.keys(), block.value());
      Block united = fillsSet ? asUnion(rest, slots) : null;
      if (united != null) {
        out.addAll(united.body());
        return new Block(block.location(), out, List.of(), united.value());
      }
      out.add(line(body.get(i), slots));
      kept.noteDataSlot(body.get(i), slots);
    }
    return new Block(block.location(), out, block.keys(), expr(block.value(), slots));
  }

  /** Moves a search from its slot to the next line, if only a scan or a test there reads it. */
  private List<Instruction> withSearchesInPlace(List<Instruction> body) {
    List<Instruction> out = new ArrayList<>();
    for (Instruction line : body) {
      if (!out.isEmpty()
          && out.get(out.size() - 1) instanceof Instruction.Assign assign
          && isSearch(assign.value())
          && reads.getOrDefault(assign.slot(), 0) == 1) {
        Expr slot = new Expr.Slot(assign.slot());
        Expr.Call test = membership(line);
        if ((line instanceof Instruction.Scan scan && scan.collection().equals(slot))
            || (test != null && test.arguments().get(1).equals(slot))) {
          out.set(out.size() - 1, substituted(line, slot, assign.value()));
          continue;
        }
      }
      out.add(line);
    }
    return out;
  }

  private static Instruction substituted(Instruction line, Expr slot, Expr search) {
    UnaryOperator<Expr> operand = expr -> expr.equals(slot) ? search : expr;
    return Plans.map(
        line, expr -> Plans.map(operand.apply(expr), operand), UnaryOperator.identity());
  }

  private Expr.@Nullable Call membership(Instruction line) {
    return line instanceof Instruction.NotFalse test
            && test.value() instanceof Expr.Call call
            && Memberships.isMembership(call)
            && Memberships.isDefined(call.arguments().get(0))
            && kept.effects().isHarmless(line)
        ? call
        : null;
  }

  private Instruction line(Instruction line, Map<Integer, Reads> slots) {
    Expr.Call test = membership(line);
    Expr.Call search = test == null ? null : searchOfData(test.arguments().get(1), slots);
    if (test != null && search != null) {
      Instruction.Scan starts = starts(search);
      Expr reached = keptByKey(from(search, starts), new Expr.Slot(starts.valueSlot()), slots);
      if (reached != null) {
        Instruction found = Memberships.test(test.arguments().get(0), reached);
        return new Instruction.Not(List.of(new Instruction.Not(List.of(starts, found))));
      }
    }
    // Inside a with, the data may be another than the slots were set from.
    return line instanceof Instruction.With
        ? line
        : Plans.map(line, expr -> expr(expr, slots), inner -> nested(inner, slots));
  }

  private List<Instruction> nested(List<Instruction> body, Map<Integer, Reads> slots) {
    Expr holds = new Expr.Constant(RegoBoolean.TRUE);
    return block(new Block(Location.NONE, body, List.of(), holds), false, slots).body();
  }

  private Expr expr(Expr expr, Map<Integer, Reads> slots) {
    Expr.Call search = searchOfData(expr, slots);
    if (search != null
        && search.arguments().get(1) instanceof Expr.MakeSequence roots
        && roots.elements().size() == 1
        && roots.elements().get(0) instanceof Expr.Slot root) {
      return Objects.requireNonNullElse(keptByKey(search, root, slots), expr);
    } else if (expr instanceof Expr.Kept) {
      return expr;
    }
    boolean isSet = expr instanceof Expr.Comprehension all && all.kind() == Value.Kind.SET;
    return Plans.map(expr, operand -> expr(operand, slots), inner -> block(inner, isSet, slots));
  }

  /** Returns null unless the block starts with a scan of a search, and then reads only data. */
  private @Nullable Block asUnion(Block block, Map<Integer, Reads> slots) {
    if (!(block.body().get(0) instanceof Instruction.Scan scan) || !block.keys().isEmpty()) {
      return null;
    }
    Expr.Call search = searchOfData(scan.collection(), slots);
    if (search == null || kept.effects().of(block).observable()) {
      return null;
    }
    Instruction.Scan starts = starts(search);
    List<Instruction> body = new ArrayList<>(block.body());
    body.set(0, new Instruction.Scan(from(search, starts), scan.keySlot(), scan.valueSlot(), null));
    Expr ofOne =
        new Expr.Comprehension(
            Value.Kind.SET, new Block(block.location(), body, List.of(), block.value()));
    Expr part = keptByKey(ofOne, new Expr.Slot(starts.valueSlot()), slots);
    if (part == null) {
      return null;
    }
    Instruction.Scan members = new Instruction.Scan(part, slotCount++, slotCount++, null);
    return new Block(
        block.location(), List.of(starts, members), List.of(), new Expr.Slot(members.valueSlot()));
  }

  /** Returns the expression if it searches a graph of the data, and can raise no error. */
  private Expr.@Nullable Call searchOfData(Expr expr, Map<Integer, Reads> slots) {
    return expr instanceof Expr.Call call
            && isSearch(call)
            && kept.dataReads(call.arguments().get(0), slots) != null
            && !kept.effects().of(call).observable()
        ? call
        : null;
  }

  private Instruction.Scan starts(Expr.Call search) {
    Expr starts =
        new Expr.Call(search.location(), List.of(Graphs.STARTS.name()), search.arguments());
    return new Instruction.Scan(starts, slotCount++, slotCount++, null);
  }

  private static Expr from(Expr.Call search, Instruction.Scan starts) {
    return new Expr.Call(
        search.location(),
        List.of(Graphs.REACHABLE_FROM.name()),
        List.of(search.arguments().get(0), new Expr.Slot(starts.valueSlot())));
  }

  /** Returns null unless the value depends on the data and the key alone. */
  private @Nullable Expr keptByKey(Expr value, Expr.Slot key, Map<Integer, Reads> slots) {
    Map<Integer, Reads> withKey = new HashMap<>(slots);
    withKey.putIfAbsent(key.index(), Reads.NONE);
    Reads read = kept.dataReads(value, withKey);
    return read == null ? null : new Expr.Kept(value, read, key);
  }
}
