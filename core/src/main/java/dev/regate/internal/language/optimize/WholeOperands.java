package dev.regate.internal.language.optimize;

import dev.regate.Value;
import dev.regate.internal.language.builtin.format.OperandParts;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.problem.Location;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Gives a built-in that takes a whole collection of the data only the entries that matter, which a
 * scan picks and an index can serve.
 *
 * <pre>
 * net.cidr_contains_matches(data.ranges, input.address)
 * </pre>
 *
 * gets only the ranges that contain the address, and those on which the call could fail, so that it
 * still does. {@code strings.any_prefix_match} and {@code any_suffix_match} are treated alike.
 */
final class WholeOperands {
  static final String NETWORK_MATCHES = "net.cidr_contains_matches";

  private static final Set<String> AFFIX_MATCHES =
      Set.of("strings.any_prefix_match", "strings.any_suffix_match");

  private final EffectAnalysis effects;
  private final Set<Integer> dataSlots = new HashSet<>();
  private int slotCount;

  private WholeOperands(Procedure procedure, EffectAnalysis effects) {
    this.effects = effects;
    this.slotCount = procedure.slotCount();
  }

  static Procedure optimize(Procedure procedure, EffectAnalysis effects) {
    if (!PlanWalk.anyIn(procedure.block(), expr -> wholeOperand(expr) >= 0)) {
      return procedure;
    }
    WholeOperands pass = new WholeOperands(procedure, effects);
    Block block = pass.block(procedure.block());
    return procedure.withBlock(block, pass.slotCount);
  }

  /** Returns the position of the operand that may be narrowed, or -1. */
  private static int wholeOperand(Expr expr) {
    String name = expr instanceof Expr.Call call ? call.function().get(0) : "";
    return name.equals(NETWORK_MATCHES) ? 0 : AFFIX_MATCHES.contains(name) ? 1 : -1;
  }

  private Block block(Block block) {
    return new Block(block.location(), body(block.body()), block.keys(), expr(block.value()));
  }

  private List<Instruction> body(List<Instruction> body) {
    List<Instruction> out = new ArrayList<>();
    for (Instruction line : body) {
      out.add(line instanceof Instruction.With ? line : Plans.map(line, this::expr, this::body));
      if (line instanceof Instruction.Assign assign && isData(assign.value())) {
        dataSlots.add(assign.slot());
      }
    }
    return out;
  }

  private boolean isData(Expr expr) {
    if (expr instanceof Expr.Lookup lookup) {
      return isData(lookup.collection());
    }
    return expr instanceof Expr.Stored
        || expr instanceof Expr.Kept
        || (expr instanceof Expr.Rules rules
            && rules.path().isEmpty()
            && !effects.ofDocument(rules.node()).varying())
        || (expr instanceof Expr.Slot slot && dataSlots.contains(slot.index()));
  }

  private Expr expr(Expr expr) {
    int whole = wholeOperand(expr);
    if (whole >= 0
        && expr instanceof Expr.Call call
        && isData(call.arguments().get(whole))
        && call.arguments().stream().allMatch(WholeOperands::isAtHand)
        && !effects.of(call).observable()) {
      List<Expr> operands = new ArrayList<>(call.arguments());
      operands.set(
          whole,
          whole == 0
              ? networks(operands.get(0), operands.get(1))
              : affixes(call.function().get(0), operands.get(1), operands.get(0)));
      return new Expr.Call(call.location(), call.function(), operands);
    }
    return expr instanceof Expr.Kept ? expr : Plans.map(expr, this::expr, this::block);
  }

  /** An operand is read twice. */
  private static boolean isAtHand(Expr operand) {
    return operand instanceof Expr.Slot
        || operand instanceof Expr.Constant
        || operand instanceof Expr.Input
        || (operand instanceof Expr.MakeSequence list
            && list.elements().stream().allMatch(WholeOperands::isAtHand));
  }

  private Expr networks(Expr all, Expr sought) {
    Instruction.Scan entry = scan(all);
    Expr.Slot network = new Expr.Slot(slotCount++);
    Expr.Slot addresses = new Expr.Slot(slotCount++);
    Instruction.Scan address = scan(addresses);
    return Plans.call(
        OperandParts.ENTRIES_AT,
        all,
        keysUnless(
            entry,
            new Instruction.Assign(network.index(), Plans.call(OperandParts.NETWORK, value(entry))),
            new Instruction.Assign(addresses.index(), Plans.call(OperandParts.ADDRESSES, sought)),
            new Instruction.Not(
                List.of(
                    address,
                    new Instruction.NotFalse(
                        Plans.call(OperandParts.CONTAINS, network, value(address)))))));
  }

  private Expr affixes(String builtin, Expr all, Expr texts) {
    Instruction.Scan entry = scan(all);
    return Plans.call(
        OperandParts.ELEMENTS_AT,
        all,
        keysUnless(
            entry,
            new Instruction.NotFalse(Plans.call(OperandParts.IS_TEXT, value(entry))),
            new Instruction.Not(
                List.of(
                    new Instruction.NotFalse(
                        new Expr.Call(
                            Location.NONE, List.of(builtin), List.of(texts, value(entry))))))));
  }

  private static Expr keysUnless(Instruction.Scan entry, Instruction... makesNoDifference) {
    List<Instruction> body = List.of(entry, new Instruction.Not(List.of(makesNoDifference)));
    return new Expr.Comprehension(
        Value.Kind.ARRAY,
        new Block(Location.NONE, body, List.of(), new Expr.Slot(entry.keySlot())));
  }

  private Instruction.Scan scan(Expr collection) {
    return new Instruction.Scan(collection, slotCount++, slotCount++, null);
  }

  private static Expr value(Instruction.Scan scan) {
    return new Expr.Slot(scan.valueSlot());
  }
}
