package dev.regate.internal.language.optimize;

import dev.regate.Value;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.InstructionOutputs;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.problem.Location;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tests for one member of a set without building the set.
 *
 * <pre>
 * input.action in {grant.action | some grant in grants}
 * </pre>
 *
 * becomes a search, {@code some grant in grants; grant.action == input.action}. For a set that
 * rules fill it becomes an {@link Expr.Member}. In a loop the set is built, once for all turns.
 */
final class Memberships {
  private static final List<String> MEMBERSHIP = List.of("internal.member_2");

  private final EffectAnalysis effects;
  private final Map<Integer, Integer> reads;

  private Memberships(Procedure procedure, EffectAnalysis effects) {
    this.effects = effects;
    this.reads = PlanWalk.readCounts(walk -> walk.over(procedure.block()));
  }

  static Procedure optimize(Procedure procedure, EffectAnalysis effects) {
    Block block = procedure.block();
    if (!PlanWalk.anyIn(block, Memberships::isMembership)) {
      return procedure;
    }
    List<Instruction> body = new Memberships(procedure, effects).body(block.body());
    return procedure.withBlock(
        new Block(block.location(), body, block.keys(), block.value()), procedure.slotCount());
  }

  static boolean isMembership(Expr expr) {
    return expr instanceof Expr.Call call && call.function().equals(MEMBERSHIP);
  }

  /** The planner puts the collection in a slot, on the line just before the test. */
  private List<Instruction> body(List<Instruction> body) {
    List<Instruction> out = new ArrayList<>();
    int i = 0;
    for (; i < body.size() && !InstructionOutputs.of(body.get(i)).repeats(); i++) {
      Instruction fused =
          body.get(i) instanceof Instruction.Assign set
                  && reads.getOrDefault(set.slot(), 0) == 1
                  && i + 1 < body.size()
              ? fused(set, body.get(i + 1))
              : null;
      out.add(fused == null ? body.get(i) : fused);
      i += fused == null ? 0 : 1;
    }
    out.addAll(body.subList(i, body.size()));
    return out;
  }

  /** Returns one line for the two, or null. */
  private @Nullable Instruction fused(Instruction.Assign set, Instruction next) {
    if (next instanceof Instruction.Not not && not.body().size() == 1) {
      Instruction inner = fused(set, not.body().get(0));
      return inner == null ? null : new Instruction.Not(List.of(inner));
    } else if (next instanceof Instruction.Assign assign) {
      Expr element = element(assign.value(), set);
      Expr member = element == null ? null : inRules(element, set.value());
      return member == null ? null : new Instruction.Assign(assign.slot(), member);
    }
    Expr element = next instanceof Instruction.NotFalse test ? element(test.value(), set) : null;
    if (element == null) {
      return null;
    }
    Expr member = inRules(element, set.value());
    return member == null ? search(element, set.value()) : new Instruction.NotFalse(member);
  }

  /** Returns what a test looks for in the set, if that is sure to be defined. */
  private @Nullable Expr element(Expr test, Instruction.Assign set) {
    return test instanceof Expr.Call call
            && isMembership(call)
            && call.arguments().get(1).equals(new Expr.Slot(set.slot()))
            && isDefined(call.arguments().get(0))
            && !effects.of(call).observable()
        ? call.arguments().get(0)
        : null;
  }

  private static boolean isDefined(Expr expr) {
    return expr instanceof Expr.Slot
        || expr instanceof Expr.Constant
        || (expr instanceof Expr.MakeSequence tuple
            && tuple.elements().stream().allMatch(Memberships::isDefined));
  }

  /** The rules may run again for another reader, so they must not reach outside. */
  private @Nullable Expr inRules(Expr element, Expr set) {
    if (!(set instanceof Expr.Rules rules)
        || !rules.path().isEmpty()
        || rules.node().kind() != DocumentNode.Kind.SET) {
      return null;
    }
    Effects ofSet = effects.ofDocument(rules.node());
    return ofSet.varying() && !ofSet.impure()
        ? new Expr.Member(rules.node(), element, !ofSet.observable())
        : null;
  }

  private @Nullable Instruction search(Expr element, Expr set) {
    if (!(set instanceof Expr.Comprehension comprehension)
        || comprehension.kind() == Value.Kind.OBJECT
        || effects.of(set).observable()) {
      return null;
    }
    Block block = comprehension.block();
    List<Instruction> search = new ArrayList<>(block.body());
    Instruction.Scan last = block.yieldedScan();
    if (last != null && last.collection() instanceof Expr.Kept part && part.key() != null) {
      search.set(search.size() - 1, test(element, part));
    } else {
      search.add(new Instruction.Equal(block.value(), element));
    }
    return new Instruction.Not(List.of(new Instruction.Not(search)));
  }

  /** Returns {@code element in collection}. */
  private static Instruction test(Expr element, Expr collection) {
    return new Instruction.NotFalse(
        new Expr.Call(Location.NONE, MEMBERSHIP, List.of(element, collection)));
  }
}
