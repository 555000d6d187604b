package dev.regate.internal.language.eval;

import dev.regate.internal.language.builtin.Operation;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoValue;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** Turns a plan into a tree of steps and nodes. */
final class TreeBuilder implements Expr.Visitor<Node> {
  private final LinkTargets targets;
  private final boolean traced;

  TreeBuilder(LinkTargets targets, boolean traced) {
    this.targets = targets;
    this.traced = traced;
  }

  Body body(Supplier<String> name, Procedure procedure) {
    Block block = procedure.block();
    Step start = traced ? traced(name.get(), block) : steps(block.body(), emit(block));
    int slotCount = procedure.slotCount();
    return (arguments, evaluation, collector) ->
        evaluation.collect(start, Arrays.copyOf(arguments, slotCount), collector);
  }

  private Step traced(String name, Block block) {
    Node value = TraceSteps.value(node(block.value()));
    Step emit = Steps.emit(nodes(block.keys()), value, block.location());
    return new TracedBody(name, block, emit, this::node, this::steps);
  }

  private Step emit(Block block) {
    return Steps.emit(nodes(block.keys()), node(block.value()), block.location());
  }

  private Step steps(List<Instruction> body, Step last) {
    return new StepChain(this, targets, traced, last).build(body);
  }

  Node node(Expr expr) {
    return expr.accept(this);
  }

  Node[] nodes(List<Expr> exprs) {
    Node[] nodes = new Node[exprs.size()];
    for (int i = 0; i < nodes.length; i++) {
      nodes[i] = node(exprs.get(i));
    }
    return nodes;
  }

  @Override
  public Node visitConstant(Expr.Constant constant) {
    RegoValue value = constant.value();
    return (slots, evaluation) -> value;
  }

  @Override
  public Node visitSlot(Expr.Slot slot) {
    int index = slot.index();
    return (slots, evaluation) -> slots[index];
  }

  @Override
  public Node visitInput(Expr.Input input) {
    return (slots, evaluation) -> evaluation.environment.input;
  }

  @Override
  public Node visitDocument(Expr.Document document) {
    DataReader data = targets.data;
    return Nodes.of(
        nodes(document.path()), (path, evaluation) -> data.read(path, false, evaluation));
  }

  @Override
  public Node visitDocumentKeys(Expr.DocumentKeys keys) {
    DataReader data = targets.data;
    return Nodes.of(nodes(keys.path()), (path, evaluation) -> data.read(path, true, evaluation));
  }

  @Override
  public Node visitLookup(Expr.Lookup lookup) {
    List<RegoValue> path = Plans.constants(lookup.path());
    return path == null
        ? Nodes.lookup(node(lookup.collection()), nodes(lookup.path()))
        : Nodes.lookup(node(lookup.collection()), path.toArray(ValuePaths.NONE));
  }

  @Override
  public Node visitMakeSequence(Expr.MakeSequence sequence) {
    return Nodes.of(nodes(sequence.elements()), Literals.of(sequence));
  }

  @Override
  public Node visitMakeObject(Expr.MakeObject object) {
    return Nodes.of(nodes(Literals.parts(object)), Literals.of(object));
  }

  @Override
  public Node visitCall(Expr.Call call) {
    Callee callee = targets.callee(call.function());
    Node[] operands = nodes(call.arguments());
    Location site = call.location();
    if (traced && callee instanceof LinkedBuiltin builtin && builtin.charged) {
      return TraceSteps.watchedCall(builtin, operands, site);
    } else if (callee instanceof LinkedBuiltin builtin) {
      Operation operation = builtin.specialized(call.arguments());
      return Nodes.of(
          operands,
          (arguments, evaluation) ->
              evaluation.environment.substitutes.isEmpty()
                  ? builtin.apply(operation, arguments, evaluation, site)
                  : builtin.callOrSubstitute(arguments, evaluation, site));
    }
    return Nodes.of(
        operands, (arguments, evaluation) -> callee.callOrSubstitute(arguments, evaluation, site));
  }

  @Override
  public Node visitComprehension(Expr.Comprehension comprehension) {
    Block block = comprehension.block();
    return Nodes.comprehension(comprehension.kind(), steps(block.body(), emit(block)));
  }

  @Override
  public Node visitStored(Expr.Stored stored) {
    return Nodes.of(nodes(stored.path()), DataReader::readStored);
  }

  @Override
  public Node visitRules(Expr.Rules rules) {
    Document document = targets.document(rules.node());
    return rules.path().isEmpty()
        ? (slots, evaluation) -> document.value(evaluation)
        : Nodes.of(nodes(rules.path()), (path, evaluation) -> document.read(path, 0, evaluation));
  }

  @Override
  public Node visitMember(Expr.Member member) {
    Document set = targets.document(member.node());
    boolean mayStop = member.mayStop();
    return Nodes.of(
        nodes(List.of(member.element())),
        (element, evaluation) -> set.contains(element[0], mayStop, evaluation));
  }

  @Override
  public Node visitKept(Expr.Kept kept) {
    return kept.key() == null
        ? Nodes.kept(targets.keeper(kept), node(kept.value()))
        : Nodes.keptByKey(targets.keyedKeeper(kept), node(kept.key()), node(kept.value()));
  }

  @Override
  public Node visitOnce(Expr.Once once) {
    return Nodes.once(once.slot(), node(once.value()));
  }

  @Override
  public Node visitHolders(Expr.Holders holders) {
    return Nodes.holders(node(holders.parent()), targets.index(holders), node(holders.key()));
  }
}
