package dev.regate.internal.language.optimize;

import dev.regate.internal.language.builtin.collection.Graphs;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.Plans;
import java.util.List;
import java.util.function.Predicate;

/**
 * Rewrites {@code x in s} and {@code s[x]} for a slot that holds the parts of a set in place of the
 * set, so that nothing has to join them.
 */
final class MemberTests {
  private final Expr set;
  private final EffectAnalysis effects;
  private final Predicate<Expr> mayAsk;
  private int rewritten;

  /** Takes the slot, and a test of which elements may be looked for in the parts. */
  MemberTests(Expr.Slot set, EffectAnalysis effects, Predicate<Expr> mayAsk) {
    this.set = set;
    this.effects = effects;
    this.mayAsk = mayAsk;
  }

  /** Returns how many reads of the slot have been rewritten. */
  int rewritten() {
    return rewritten;
  }

  Block block(Block block) {
    return Plans.withBody(block, body(block.body()), this::expr);
  }

  private List<Instruction> body(List<Instruction> body) {
    return body.stream().map(line -> Plans.map(line, this::expr, this::body)).toList();
  }

  private Expr expr(Expr written) {
    Expr expr = Plans.map(written, this::expr, this::block);
    if (expr instanceof Expr.Call call
        && Memberships.isMembership(call)
        && call.arguments().get(1).equals(set)
        && mayAsk.test(call.arguments().get(0))
        && !effects.of(call).observable()) {
      rewritten++;
      return Plans.call(Graphs.IN_PARTS, call.arguments().get(0), set);
    } else if (expr instanceof Expr.Lookup lookup
        && lookup.collection().equals(set)
        && lookup.path().size() == 1
        && mayAsk.test(lookup.path().get(0))) {
      rewritten++;
      return Plans.call(Graphs.MEMBER_OF_PARTS, lookup.path().get(0), set);
    }
    return expr;
  }
}
