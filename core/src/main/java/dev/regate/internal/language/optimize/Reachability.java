package dev.regate.internal.language.optimize;

import dev.regate.Value;
import dev.regate.internal.language.builtin.collection.Graphs;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.InstructionOutputs;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.plan.Reads;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoBoolean;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Searches a graph of the data from each root on its own, so that what a root gives can be kept.
 *
 * <pre>
 * {p | some role in graph.reachable(edges, input.roles); some p in data.grants[role]}
 * </pre>
 *
 * becomes {@code {p | some root in input.roles; some p in kept(root)}}, where {@code kept} is the
 * same set for one root. What a root reaches is kept too where only one root is written, and where
 * the result is only asked for members, as in {@code x in graph.reachable(...)}.
 */
final class Reachability {
  private final KeptValues kept;
  private final Map<Integer, Integer> reads;

  /** The slots that may change from one turn of a loop to the next. */
  private final Set<Integer> loopSlots = new HashSet<>();

  private int slotCount;

  private Reachability(Procedure procedure, KeptValues kept) {
    this.kept = kept;
    this.reads = PlanWalk.readCounts(walk -> walk.over(procedure.block()));
    this.slotCount = procedure.slotCount();
    new PlanWalk(expr -> {}, this::noteLoopSlots).over(procedure.block());
  }

  private void noteLoopSlots(Instruction line) {
    InstructionOutputs outputs = InstructionOutputs.of(line);
    loopSlots.addAll(outputs.innerSlots());
    if (!(line instanceof Instruction.Assign assign) || variesInLoop(assign.value())) {
      loopSlots.addAll(outputs.slots());
    }
  }

  private boolean variesInLoop(Expr expr) {
    return !Collections.disjoint(loopSlots, PlanWalk.freeSlots(expr));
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
    List<Instruction> out = new ArrayList<>();
    Block rest = withBody(block, withScannedSearches(block.body()));
    while (!rest.body().isEmpty()) {
      Block united = fillsSet ? asUnion(rest, slots) : null;
      if (united != null) {
        return withBody(united, Terms.concat(out, united.body()));
      }
      rest = Objects.requireNonNullElse(asParts(rest, slots), rest);
      Instruction line = rest.body().get(0);
      // Inside a with, the data may be another than the slots were set from.
      out.add(
          line instanceof Instruction.With
              ? line
              : Plans.map(line, expr -> expr(expr, slots), inner -> nested(inner, slots)));
      kept.noteDataSlot(line, slots);
      rest = afterFirstLine(rest);
    }
    return new Block(block.location(), out, rest.keys(), expr(rest.value(), slots));
  }

  private static Block withBody(Block block, List<Instruction> body) {
    return new Block(block.location(), body, block.keys(), block.value());
  }

  private static Block afterFirstLine(Block block) {
    return withBody(block, block.body().subList(1, block.body().size()));
  }

  /** Moves a search from its slot to the next line, if only a scan there reads it. */
  private List<Instruction> withScannedSearches(List<Instruction> body) {
    List<Instruction> out = new ArrayList<>();
    for (Instruction line : body) {
      if (!out.isEmpty()
          && out.get(out.size() - 1) instanceof Instruction.Assign assign
          && isSearch(assign.value())
          && reads.getOrDefault(assign.slot(), 0) == 1
          && line instanceof Instruction.Scan scan
          && scan.collection().equals(new Expr.Slot(assign.slot()))) {
        out.set(
            out.size() - 1,
            new Instruction.Scan(assign.value(), scan.keySlot(), scan.valueSlot(), scan.filter()));
      } else {
        out.add(line);
      }
    }
    return out;
  }

  /** Returns null unless the block starts with a search, and then only asks it for members. */
  private @Nullable Block asParts(Block block, Map<Integer, Reads> slots) {
    if (!(block.body().get(0) instanceof Instruction.Assign assign)) {
      return null;
    }
    Expr.Call search = searchOfData(assign.value(), slots);
    if (search == null || onlyRoot(search) != null) {
      return null;
    }
    // A loop that asks one set about each element needs that set whole, to use an index.
    MemberTests tests =
        new MemberTests(
            new Expr.Slot(assign.slot()),
            kept.effects(),
            element -> variesInLoop(search) || !variesInLoop(element));
    Block rest = tests.block(afterFirstLine(block));
    if (tests.rewritten() != reads.getOrDefault(assign.slot(), 0)) {
      return null;
    }
    // The starts have a line of their own, since it fails where the search would.
    Instruction.Assign starts = new Instruction.Assign(slotCount++, starts(search));
    Instruction.Scan each = scan(new Expr.Slot(starts.slot()));
    Expr part = keptByKey(from(search, each), new Expr.Slot(each.valueSlot()), slots);
    if (part == null) {
      return null;
    }
    Expr parts =
        new Expr.Comprehension(
            Value.Kind.ARRAY, new Block(search.location(), List.of(each), List.of(), part));
    return withBody(
        rest,
        Terms.concat(List.of(starts, new Instruction.Assign(assign.slot(), parts)), rest.body()));
  }

  private List<Instruction> nested(List<Instruction> body, Map<Integer, Reads> slots) {
    Expr holds = new Expr.Constant(RegoBoolean.TRUE);
    return block(new Block(Location.NONE, body, List.of(), holds), false, slots).body();
  }

  private Expr expr(Expr expr, Map<Integer, Reads> slots) {
    Expr.Call search = searchOfData(expr, slots);
    Expr.Slot root = search == null ? null : onlyRoot(search);
    if (root != null) {
      return Objects.requireNonNullElse(keptByKey(expr, root, slots), expr);
    } else if (expr instanceof Expr.Kept) {
      return expr;
    }
    boolean isSet = expr instanceof Expr.Comprehension all && all.kind() == Value.Kind.SET;
    return Plans.map(expr, operand -> expr(operand, slots), inner -> block(inner, isSet, slots));
  }

  private static Expr.@Nullable Slot onlyRoot(Expr.Call search) {
    return search.arguments().get(1) instanceof Expr.MakeSequence roots
            && roots.elements().size() == 1
            && roots.elements().get(0) instanceof Expr.Slot root
        ? root
        : null;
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
    Instruction.Scan starts = scan(starts(search));
    List<Instruction> body = new ArrayList<>(block.body());
    body.set(0, new Instruction.Scan(from(search, starts), scan.keySlot(), scan.valueSlot(), null));
    Expr ofOne =
        new Expr.Comprehension(
            Value.Kind.SET, new Block(block.location(), body, List.of(), block.value()));
    Expr part = keptByKey(ofOne, new Expr.Slot(starts.valueSlot()), slots);
    if (part == null) {
      return null;
    }
    Instruction.Scan members = scan(part);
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

  private static Expr starts(Expr.Call search) {
    return new Expr.Call(search.location(), List.of(Graphs.STARTS.name()), search.arguments());
  }

  private Instruction.Scan scan(Expr collection) {
    return new Instruction.Scan(collection, slotCount++, slotCount++, null);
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
