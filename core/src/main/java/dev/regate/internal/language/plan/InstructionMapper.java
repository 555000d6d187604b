package dev.regate.internal.language.plan;

import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Rebuilds an instruction from its changed expressions, then from its changed body. Guards, marks
 * and the filters of scans only repeat what other instructions compute, and stay as they are.
 */
@SuppressWarnings("ReferenceEquality") // What is unchanged is shared, and not copied.
record InstructionMapper(UnaryOperator<Expr> change, UnaryOperator<List<Instruction>> changeBody)
    implements Instruction.Visitor<Instruction>, Replacement.Visitor<Replacement> {
  @Override
  public Instruction visitAssign(Instruction.Assign assign) {
    Expr value = change.apply(assign.value());
    return value == assign.value() ? assign : new Instruction.Assign(assign.slot(), value);
  }

  @Override
  public Instruction visitEqual(Instruction.Equal equal) {
    Expr left = change.apply(equal.left());
    Expr right = change.apply(equal.right());
    return left == equal.left() && right == equal.right()
        ? equal
        : new Instruction.Equal(left, right);
  }

  @Override
  public Instruction visitNotFalse(Instruction.NotFalse test) {
    Expr value = change.apply(test.value());
    return value == test.value() ? test : new Instruction.NotFalse(value);
  }

  @Override
  public Instruction visitAssignShaped(Instruction.AssignShaped assign) {
    return new Instruction.AssignShaped(
        assign.slot(), change.apply(assign.value()), assign.kind(), assign.size());
  }

  @Override
  public Instruction.Scan visitScan(Instruction.Scan scan) {
    return new Instruction.Scan(
        change.apply(scan.collection()), scan.keySlot(), scan.valueSlot(), scan.filter());
  }

  @Override
  public Instruction visitGuard(Instruction.Guard guard) {
    return guard;
  }

  @Override
  public Instruction visitNot(Instruction.Not not) {
    return new Instruction.Not(changeBody.apply(not.body()));
  }

  @Override
  public Instruction visitEvery(Instruction.Every every) {
    return new Instruction.Every(visitScan(every.domain()), changeBody.apply(every.body()));
  }

  @Override
  public Instruction visitWith(Instruction.With with) {
    return new Instruction.With(
        with.replacements().stream().map(each -> each.accept(this)).toList(),
        changeBody.apply(with.body()));
  }

  @Override
  public Instruction visitMark(Instruction.Mark mark) {
    return mark;
  }

  @Override
  public Replacement visitOfInput(Replacement.OfInput input) {
    return new Replacement.OfInput(input.path(), change.apply(input.value()));
  }

  @Override
  public Replacement visitOfData(Replacement.OfData data) {
    return new Replacement.OfData(data.path(), change.apply(data.value()));
  }

  @Override
  public Replacement visitFunctionByValue(Replacement.FunctionByValue function) {
    return new Replacement.FunctionByValue(function.function(), change.apply(function.value()));
  }

  @Override
  public Replacement visitFunctionByFunction(Replacement.FunctionByFunction function) {
    return function;
  }
}
