package dev.regate.internal.language.eval;

import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Builds the steps of one body, from its last instruction to its first. */
final class StepChain implements Instruction.Visitor<StepChain> {
  private final TreeBuilder trees;
  private final LinkTargets targets;
  private final boolean traced;

  /** Instructions with at most one solution run in one step, just before {@link #next}. */
  private final Deque<SimpleStep> simpleSteps = new ArrayDeque<>();

  private Step next;

  StepChain(TreeBuilder trees, LinkTargets targets, boolean traced, Step last) {
    this.trees = trees;
    this.targets = targets;
    this.traced = traced;
    this.next = last;
  }

  Step build(List<Instruction> body) {
    for (int i = body.size() - 1; i >= 0; i--) {
      body.get(i).accept(this);
    }
    return rest();
  }

  private Step rest() {
    return Steps.allOf(simpleSteps, next);
  }

  private StepChain prepend(SimpleStep simpleStep) {
    simpleSteps.addFirst(simpleStep);
    return this;
  }

  /** The step must lead on to {@link #rest}. */
  private StepChain startWith(Step step) {
    next = step;
    simpleSteps.clear();
    return this;
  }

  private Step nested(List<Instruction> body, Step last) {
    return new StepChain(trees, targets, traced, last).build(body);
  }

  @Override
  public StepChain visitAssign(Instruction.Assign assign) {
    return prepend(Steps.assign(assign.slot(), trees.node(assign.value())));
  }

  @Override
  public StepChain visitEqual(Instruction.Equal equal) {
    return prepend(Steps.equal(trees.node(equal.left()), trees.node(equal.right())));
  }

  @Override
  public StepChain visitNotFalse(Instruction.NotFalse test) {
    return prepend(Steps.notFalse(trees.node(test.value())));
  }

  @Override
  public StepChain visitAssignShaped(Instruction.AssignShaped assign) {
    return prepend(
        Steps.assignShaped(
            assign.slot(), trees.node(assign.value()), assign.kind(), assign.size()));
  }

  @Override
  public StepChain visitScan(Instruction.Scan scan) {
    return startWith(Steps.scan(trees.node(scan.collection()), loop(scan), rest()));
  }

  private ScanLoop loop(Instruction.Scan scan) {
    Instruction.Filter filter = scan.filter();
    List<Expr> keys = filter == null ? List.of() : filter.condition().keys();
    ScanIndex index = filter == null ? null : targets.index(filter);
    return new ScanLoop(index, trees.nodes(keys), scan.keySlot(), scan.valueSlot());
  }

  @Override
  public StepChain visitGuard(Instruction.Guard guard) {
    Node probe = trees.node(guard.probe());
    SimpleStep simpleStep = Steps.guard(probe, guard.expected());
    return prepend(traced ? TraceSteps.guard(guard, probe, simpleStep) : simpleStep);
  }

  @Override
  public StepChain visitNot(Instruction.Not not) {
    Step body = nested(not.body(), Steps.FOUND);
    return prepend((slots, evaluation) -> !body.run(slots, evaluation));
  }

  @Override
  public StepChain visitEvery(Instruction.Every every) {
    Instruction.Scan domain = every.domain();
    return prepend(
        Steps.every(
            trees.node(domain.collection()), loop(domain), nested(every.body(), Steps.FOUND)));
  }

  @Override
  public StepChain visitWith(Instruction.With with) {
    List<WithReplacements.Linked> changes = new WithReplacements(targets).link(with.replacements());
    Node[] values = changes.stream().map(each -> trees.node(each.value())).toArray(Node[]::new);
    return startWith(
        Steps.enterWith(changes, values, nested(with.body(), Steps.leaveWith(rest()))));
  }

  @Override
  public StepChain visitMark(Instruction.Mark mark) {
    return prepend(TraceSteps.mark(mark, trees::node));
  }
}
