package dev.regate.internal.language.filter;

import dev.regate.Value;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.compile.WrittenRules;
import dev.regate.internal.language.eval.ExpressionLinker;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.PlannedDocument;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.problem.Location;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Links each expression of a rule once, when a filter first reaches the rule. Thread-safe. */
final class LinkedExpressions {
  /**
   * The ways in which the engine can run an expression.
   *
   * @param whole runs all of it if the slots that it reads are known; null if it may read an
   *     unknown
   * @param applied runs only its last step, with the values of its operands as the slots
   */
  record Site(
      ExpressionLinker.@Nullable Evaluable whole,
      List<Integer> reads,
      List<Expr> operands,
      ExpressionLinker.Evaluable applied) {}

  /**
   * The rules at a node.
   *
   * @param sites by the identity of each expression and {@code with}
   */
  record Linked(PlannedDocument plan, IdentityHashMap<Object, Site> sites) {}

  final WrittenRules rules;
  final Unknowns unknowns;
  final Dependence dependence;
  private final Map<DocumentNode, Linked> linked = new ConcurrentHashMap<>();
  private final Map<Integer, ExpressionLinker.Evaluable> readers = new ConcurrentHashMap<>();

  LinkedExpressions(WrittenRules rules, Unknowns unknowns) {
    this.rules = rules;
    this.unknowns = unknowns;
    this.dependence = new Dependence(rules, unknowns);
  }

  /** Returns what reads the document at a path of so many keys, which it takes as its slots. */
  ExpressionLinker.Evaluable reader(int keys) {
    return readers.computeIfAbsent(
        keys,
        count ->
            rules
                .expressionLinker()
                .link(
                    new Expr.Document(
                        IntStream.range(0, count).<Expr>mapToObj(Expr.Slot::new).toList())));
  }

  Linked of(DocumentNode node) {
    return linked.computeIfAbsent(node, this::link);
  }

  private Linked link(DocumentNode node) {
    PlannedDocument plan = Objects.requireNonNull(rules.plans().get(node));
    IdentityHashMap<Object, Site> sites = new IdentityHashMap<>();
    PlanWalk walk =
        new PlanWalk(
            expr -> sites.put(expr, site(expr)),
            instruction -> {
              if (instruction instanceof Instruction.With with) {
                sites.put(with, site(solutions(with)));
              }
            });
    plan.procedures().forEach(procedure -> walk.over(procedure.block()));
    return new Linked(plan, sites);
  }

  Site site(Expr expr) {
    Expr plain = unmarked(expr);
    int[] next = {0};
    // A constant stays in its place, where a built-in can prepare for it.
    Expr applied =
        Plans.map(
            plain,
            operand -> {
              Expr slot = new Expr.Slot(next[0]++);
              return operand instanceof Expr.Constant ? operand : slot;
            });
    return new Site(
        dependence.of(expr) ? null : rules.expressionLinker().link(plain),
        List.copyOf(PlanWalk.freeSlots(expr)),
        operands(expr),
        rules.expressionLinker().link(applied));
  }

  /** Returns an array that has, for each solution, the values of {@link Plans#slotsSet}. */
  private static Expr solutions(Instruction.With with) {
    List<Expr> slots = Plans.slotsSet(with).stream().<Expr>map(Expr.Slot::new).toList();
    return new Expr.Comprehension(
        Value.Kind.ARRAY,
        new Block(Location.NONE, List.of(with), List.of(), Expr.sequence(Value.Kind.ARRAY, slots)));
  }

  private static List<Expr> operands(Expr expr) {
    List<Expr> operands = new ArrayList<>();
    Plans.map(
        expr,
        operand -> {
          operands.add(operand);
          return operand;
        });
    return operands;
  }

  private static Expr unmarked(Expr expr) {
    return Plans.map(expr, LinkedExpressions::unmarked, LinkedExpressions::unmarked);
  }

  private static Block unmarked(Block block) {
    return Plans.withBody(block, unmarked(block.body()), LinkedExpressions::unmarked);
  }

  private static List<Instruction> unmarked(List<Instruction> body) {
    return body.stream()
        .filter(line -> !(line instanceof Instruction.Mark))
        .map(line -> Plans.map(line, LinkedExpressions::unmarked, LinkedExpressions::unmarked))
        .toList();
  }
}
