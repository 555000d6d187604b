package dev.regate.internal.language.eval;

import dev.regate.Value;
import dev.regate.internal.language.eval.Assembler.Local;
import dev.regate.internal.language.eval.Assembler.Operand;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.Overrides;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.value.InputInterruption;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoCollection;
import java.util.List;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Writes instructions as bytecode. Code falls through for each solution, and jumps to a label when
 * it has no more. Scans are plain loops, and slots are local variables.
 */
final class InstructionWriter {
  private final Assembler asm;
  private final MethodVisitor code;
  private final LinkTargets targets;
  private final ExprWriter exprs;

  InstructionWriter(Assembler asm, LinkTargets targets, Overrides overrides) {
    this.asm = asm;
    this.code = asm.code;
    this.targets = targets;
    this.exprs = new ExprWriter(asm, targets, overrides, this);
  }

  void procedure(Procedure procedure) {
    exprs.begin(procedure);
    Label exhausted = new Label();
    Label next = yieldTo(asm.collector, procedure.block(), exhausted);
    code.visitJumpInsn(Opcodes.IFEQ, next);
    code.visitInsn(Opcodes.ICONST_1);
    code.visitInsn(Opcodes.IRETURN);
    code.visitLabel(exhausted);
    code.visitInsn(Opcodes.ICONST_0);
    code.visitInsn(Opcodes.IRETURN);
  }

  /** Leaves the collector's answer on the stack, and returns where the next solution is sought. */
  Label yieldTo(Local collector, Block block, Label exhausted) {
    Instruction.Scan whole = block.yieldedScan();
    if (whole != null) {
      Label next = body(block.body().subList(0, block.body().size() - 1), exhausted);
      Local values = asm.collection(exprs.value(whole.collection(), next), next);
      asm.call(
          Collector.class,
          "addAll",
          collector,
          values,
          asm.constant(block.location()),
          asm.evaluation);
      return next;
    }
    Label next = body(block.body(), exhausted);
    Operand keys = asm.array(exprs.values(block.keys(), next));
    asm.call(
        Collector.class,
        "add",
        collector,
        keys,
        exprs.value(block.value(), next),
        asm.constant(block.location()));
    return next;
  }

  /** Returns where the next solution is sought. */
  private Label body(List<Instruction> body, Label exhausted) {
    Label next = exhausted;
    for (Instruction instruction : body) {
      next = instruction.accept(new LineWriter(next));
    }
    return next;
  }

  /** Writes one instruction, and returns where the code after it goes when it fails. */
  private final class LineWriter implements Instruction.Visitor<Label> {
    private final Label fail;

    LineWriter(Label fail) {
      this.fail = fail;
    }

    @Override
    public Label visitAssign(Instruction.Assign assign) {
      exprs.bind(assign.slot(), exprs.value(assign.value(), fail));
      return fail;
    }

    @Override
    public Label visitEqual(Instruction.Equal equal) {
      equal(equal.left(), equal.right(), fail);
      return fail;
    }

    @Override
    public Label visitNotFalse(Instruction.NotFalse test) {
      exprs.value(test.value(), fail).load();
      asm.staticField(RegoBoolean.class, "FALSE", RegoBoolean.class).load();
      code.visitJumpInsn(Opcodes.IF_ACMPEQ, fail);
      return fail;
    }

    @Override
    public Label visitAssignShaped(Instruction.AssignShaped assign) {
      Local collection = asm.collection(exprs.value(assign.value(), fail), fail);
      asm.call(Value.class, "kind", collection);
      asm.staticField(Value.Kind.class, assign.kind().name(), Value.Kind.class).load();
      code.visitJumpInsn(Opcodes.IF_ACMPNE, fail);
      asm.call(RegoCollection.class, "size", collection);
      asm.number(assign.size()).load();
      code.visitJumpInsn(Opcodes.IF_ICMPNE, fail);
      exprs.bind(assign.slot(), collection);
      return fail;
    }

    @Override
    public Label visitScan(Instruction.Scan scan) {
      return scan(scan, collection(scan), fail);
    }

    @Override
    public Label visitGuard(Instruction.Guard guard) {
      Label missed = new Label();
      Label passed = new Label();
      asm.call(Evaluation.class, "beginProbe", asm.evaluation);
      asm.attempt(
          () -> guard(guard, missed), InputInterruption.class, () -> code.visitInsn(Opcodes.POP));
      asm.jump(passed);
      code.visitLabel(missed);
      asm.call(Evaluation.class, "endProbe", asm.evaluation);
      asm.jump(fail);
      code.visitLabel(passed);
      asm.call(Evaluation.class, "endProbe", asm.evaluation);
      return fail;
    }

    @Override
    public Label visitNot(Instruction.Not not) {
      Label none = new Label();
      body(not.body(), none);
      asm.jump(fail);
      code.visitLabel(none);
      return fail;
    }

    @Override
    public Label visitEvery(Instruction.Every every) {
      Label all = new Label();
      Label next = scan(every.domain(), collection(every.domain()), all);
      body(every.body(), fail);
      asm.jump(next);
      code.visitLabel(all);
      return fail;
    }

    @Override
    public Label visitWith(Instruction.With with) {
      asm.call(Evaluation.class, "nested", asm.evaluation);
      Local inner = asm.local().store();
      for (WithReplacements.Linked each : new WithReplacements(targets).link(with.replacements())) {
        Operand change = asm.constant(each.change(), WithReplacements.Change.class, "");
        asm.call(
            WithReplacements.Change.class, "apply", change, inner, exprs.value(each.value(), fail));
      }
      Label exhausted = new Label();
      Label again = new Label();
      Label solved = new Label();
      asm.call(Evaluation.class, "enter", asm.evaluation, inner);
      Label next = body(with.body(), exhausted);
      asm.jump(solved);
      // What follows runs in the outer environment, and comes back here for another solution.
      code.visitLabel(again);
      asm.call(Evaluation.class, "enter", asm.evaluation, inner);
      asm.jump(next);
      code.visitLabel(exhausted);
      asm.call(Evaluation.class, "leave", asm.evaluation, inner);
      asm.jump(fail);
      code.visitLabel(solved);
      asm.call(Evaluation.class, "leave", asm.evaluation, inner);
      return again;
    }

    @Override
    public Label visitMark(Instruction.Mark mark) {
      throw new IllegalStateException("a traced body stays a tree");
    }

    private Local collection(Instruction.Scan scan) {
      return asm.collection(exprs.value(scan.collection(), fail), fail);
    }
  }

  private void guard(Instruction.Guard guard, Label fail) {
    if (guard.expected() == null) {
      exprs.value(guard.probe(), fail);
    } else {
      equal(guard.probe(), new Expr.Constant(guard.expected()), fail);
    }
  }

  private void equal(Expr left, Expr right, Label fail) {
    Operand first = exprs.value(left, fail);
    Operand second = exprs.value(right, fail);
    // A constant's class is known, which makes the call direct.
    boolean swap = right instanceof Expr.Constant;
    asm.call(Object.class, "equals", swap ? second : first, swap ? first : second);
    code.visitJumpInsn(Opcodes.IFEQ, fail);
  }

  /** Opens a loop, and returns the label of its next turn. */
  private Label scan(Instruction.Scan scan, Local collection, Label exhausted) {
    Instruction.Filter filter = scan.filter();
    int position = asm.intLocal();
    Label ask = new Label();
    Local positions = filter == null ? null : positions(filter, collection, position, ask);
    int size = asm.intLocal();
    int turn = asm.intLocal();
    asm.call(RegoCollection.class, "size", collection);
    if (positions != null) {
      asm.call(ScanIndex.class, "turns", positions);
    }
    code.visitVarInsn(Opcodes.ISTORE, size);
    code.visitInsn(Opcodes.ICONST_M1);
    code.visitVarInsn(Opcodes.ISTORE, turn);
    Label next = new Label();
    code.visitLabel(next);
    code.visitIincInsn(turn, 1);
    code.visitVarInsn(Opcodes.ILOAD, turn);
    code.visitVarInsn(Opcodes.ILOAD, size);
    code.visitJumpInsn(Opcodes.IF_ICMPGE, exhausted);
    code.visitVarInsn(Opcodes.ILOAD, turn);
    if (positions != null) {
      asm.call(ScanIndex.class, "position", positions);
    }
    code.visitVarInsn(Opcodes.ISTORE, position);
    Operand current = () -> code.visitVarInsn(Opcodes.ILOAD, position);
    if (positions != null) {
      current.load();
      code.visitJumpInsn(Opcodes.IFLT, ask);
    }
    asm.call(Evaluation.class, "tick", asm.evaluation);
    bindEntry(scan.keySlot(), "keyAt", collection, current);
    bindEntry(scan.valueSlot(), "valueAt", collection, current);
    return next;
  }

  private void bindEntry(int slot, String getter, Local collection, Operand position) {
    if (exprs.isRead(slot)) {
      asm.call(RegoCollection.class, getter, collection, position);
      exprs.bind(slot, asm.local().store());
    }
  }

  /** Asks the index at the label, from the complement of the position, which is 0 at first. */
  private Local positions(Instruction.Filter filter, Local collection, int position, Label ask) {
    Local positions = asm.local();
    Label known = new Label();
    code.visitInsn(Opcodes.ICONST_M1);
    code.visitVarInsn(Opcodes.ISTORE, position);
    code.visitLabel(ask);
    code.visitInsn(Opcodes.ACONST_NULL);
    positions.store();
    asm.call(RegoCollection.class, "size", collection);
    asm.number(ScanIndex.FEWEST_ELEMENTS).load();
    code.visitJumpInsn(Opcodes.IF_ICMPLT, known);
    asm.call(Evaluation.class, "beginProbe", asm.evaluation);
    Operand keys = asm.array(filter.condition().keys().stream().map(exprs::probe).toList());
    Operand from =
        () -> {
          code.visitVarInsn(Opcodes.ILOAD, position);
          code.visitInsn(Opcodes.ICONST_M1);
          code.visitInsn(Opcodes.IXOR);
        };
    Operand index = asm.constant(targets.index(filter));
    asm.call(ScanIndex.class, "positions", index, collection, keys, from, asm.evaluation);
    positions.store();
    asm.call(Evaluation.class, "endProbe", asm.evaluation);
    code.visitLabel(known);
    return positions;
  }
}
