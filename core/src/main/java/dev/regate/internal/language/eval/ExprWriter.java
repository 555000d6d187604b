package dev.regate.internal.language.eval;

import dev.regate.Value;
import dev.regate.internal.language.builtin.Operation;
import dev.regate.internal.language.builtin.collection.BaseKeys;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.eval.Assembler.Local;
import dev.regate.internal.language.eval.Assembler.Operand;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Overrides;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.value.FieldReader;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Writes expressions as bytecode. Each leaves the stack empty, and jumps if it is undefined. */
final class ExprWriter {
  private final Assembler asm;
  private final MethodVisitor code;
  private final LinkTargets targets;
  private final Overrides overrides;
  private final InstructionWriter instructions;
  private final Map<Integer, Operand> slots = new HashMap<>();
  private final Map<Integer, Local> kept = new HashMap<>();
  private final Set<Integer> read = new HashSet<>();

  ExprWriter(
      Assembler asm, LinkTargets targets, Overrides overrides, InstructionWriter instructions) {
    this.overrides = overrides;
    this.asm = asm;
    this.code = asm.code;
    this.targets = targets;
    this.instructions = instructions;
  }

  void begin(Procedure procedure) {
    for (int i = 0; i < procedure.parameterCount(); i++) {
      asm.arguments.load();
      asm.number(i).load();
      code.visitInsn(Opcodes.AALOAD);
      bind(i, asm.local().store());
    }
    new PlanWalk(
            expr -> {
              if (expr instanceof Expr.Slot slot) {
                read.add(slot.index());
              } else if (expr instanceof Expr.Once once) {
                code.visitInsn(Opcodes.ACONST_NULL);
                kept.put(once.slot(), asm.local().store());
              }
            },
            instruction -> {})
        .over(procedure.block());
  }

  void bind(int slot, Operand value) {
    slots.put(slot, value);
  }

  boolean isRead(int slot) {
    return read.contains(slot);
  }

  List<Operand> values(List<Expr> exprs, Label fail) {
    List<Operand> operands = new ArrayList<>();
    for (Expr expr : exprs) {
      operands.add(value(expr, fail));
    }
    return operands;
  }

  Operand value(Expr expr, Label fail) {
    return expr.accept(new NodeWriter(fail));
  }

  /** Computes the key for an index, as {@link ScanLoop#probe} does. */
  Operand probe(Expr key) {
    Label done = new Label();
    if (key instanceof Expr.Constant || key instanceof Expr.Slot) {
      return value(key, done);
    }
    code.visitInsn(Opcodes.ACONST_NULL);
    Local result = asm.local().store();
    asm.attempt(
        () -> {
          value(key, done).load();
          result.store();
        },
        RuntimeException.class,
        () -> {
          code.visitInsn(Opcodes.POP);
          asm.staticField(ScanIndex.class, "UNKNOWN", RegoValue.class).load();
          result.store();
        });
    code.visitLabel(done);
    return result;
  }

  /** Writes one node, which jumps to the label if it is undefined. */
  private final class NodeWriter implements Expr.Visitor<Operand> {
    private final Label fail;

    NodeWriter(Label fail) {
      this.fail = fail;
    }

    @Override
    public Operand visitConstant(Expr.Constant constant) {
      RegoValue value = constant.value();
      Class<?> type = value instanceof RegoString ? RegoString.class : value.getClass();
      return asm.constant(value, value instanceof RegoCollection ? RegoValue.class : type, "");
    }

    @Override
    public Operand visitSlot(Expr.Slot slot) {
      return Objects.requireNonNull(slots.get(slot.index()));
    }

    @Override
    public Operand visitInput(Expr.Input input) {
      asm.environmentField("input").load();
      return asm.defined(fail);
    }

    @Override
    public Operand visitDocument(Expr.Document document) {
      List<Expr> path = document.path();
      int position = PackageChoice.keyPosition(path);
      if (position < 0) {
        return readData(path, false);
      }
      Operand choice = asm.constant(targets.choice(path, position));
      asm.call(
          PackageChoice.class, "read", choice, value(path.get(position), fail), asm.evaluation);
      return asm.defined(fail);
    }

    @Override
    public Operand visitDocumentKeys(Expr.DocumentKeys keys) {
      return readData(keys.path(), true);
    }

    @Override
    public Operand visitLookup(Expr.Lookup lookup) {
      Operand value = value(lookup.collection(), fail);
      for (Expr key : lookup.path()) {
        if (key instanceof Expr.Constant constant && constant.value() instanceof RegoString name) {
          asm.call(
              FieldReader.class, "read", asm.constant(new FieldReader(name.asString())), value);
        } else {
          asm.call(RegoValue.class, "get", value, value(key, fail));
        }
        value = asm.defined(fail);
      }
      return value;
    }

    @Override
    public Operand visitMakeSequence(Expr.MakeSequence sequence) {
      return literal(Literals.of(sequence), sequence.elements());
    }

    @Override
    public Operand visitMakeObject(Expr.MakeObject object) {
      return literal(Literals.of(object), Literals.parts(object));
    }

    @Override
    public Operand visitCall(Expr.Call call) {
      List<Operand> operands = values(call.arguments(), fail);
      Callee callee = targets.callee(call.function());
      Operand site = asm.constant(call.location());
      if (overrides.covers(call)) {
        asm.call(
            Callee.class,
            "callOrSubstitute",
            asm.constant(callee, Callee.class, ""),
            asm.array(operands),
            asm.evaluation,
            site);
        return asm.defined(fail);
      }
      if (!(callee instanceof LinkedBuiltin builtin)) {
        asm.call(
            Document.class,
            "call",
            asm.constant(callee),
            asm.array(operands),
            asm.evaluation,
            site);
        return asm.defined(fail);
      }
      Local result = asm.local();
      asm.attempt(
          () -> {
            apply(builtin.specialized(call.arguments()), builtin.builtin.name(), operands);
            result.store();
            asm.call(
                Evaluation.class,
                "countCall",
                asm.evaluation,
                result,
                asm.number(builtin.charged ? 1 : 0));
          },
          RuntimeException.class,
          () -> {
            asm.call(
                LinkedBuiltin.class,
                "excuse",
                asm.constant(builtin),
                asm.local().store(),
                asm.evaluation,
                site);
            asm.jump(fail);
          });
      result.load();
      code.visitJumpInsn(Opcodes.IFNULL, fail);
      return result;
    }

    @Override
    public Operand visitComprehension(Expr.Comprehension comprehension) {
      asm.call(
          Collector.class,
          "of",
          asm.staticField(Value.Kind.class, comprehension.kind().name(), Value.Kind.class),
          asm.evaluation);
      Local collector = asm.local().store();
      Label exhausted = new Label();
      Label next = instructions.yieldTo(collector, comprehension.block(), exhausted);
      code.visitInsn(Opcodes.POP);
      asm.jump(next);
      code.visitLabel(exhausted);
      asm.call(Collector.class, "result", collector);
      return asm.defined(fail);
    }

    @Override
    public Operand visitStored(Expr.Stored stored) {
      if (!overrides.isEmpty() && !stored.path().stream().allMatch(Plans::isPlainName)) {
        asm.call(DataReader.class, "readStored", array(stored.path()), asm.evaluation);
        return asm.defined(fail);
      }
      Operand value = asm.environmentField("data");
      for (Operand key : values(stored.path(), fail)) {
        asm.call(BaseKeys.class, "lookup", value, key);
        value = asm.defined(fail);
      }
      return value;
    }

    @Override
    public Operand visitRules(Expr.Rules rules) {
      Operand document = asm.constant(targets.document(rules.node()));
      if (rules.path().isEmpty()) {
        asm.call(Document.class, "value", document, asm.evaluation);
      } else {
        asm.call(
            Document.class, "read", document, array(rules.path()), asm.number(0), asm.evaluation);
      }
      return asm.defined(fail);
    }

    @Override
    public Operand visitMember(Expr.Member member) {
      asm.call(
          Document.class,
          "contains",
          asm.constant(targets.document(member.node())),
          value(member.element(), fail),
          asm.number(member.mayStop() ? 1 : 0),
          asm.evaluation);
      return asm.local().store();
    }

    @Override
    public Operand visitKept(Expr.Kept kept) {
      if (kept.key() != null) {
        return keptByKey(kept, value(kept.key(), fail));
      }
      Operand keeper = asm.constant(targets.keeper(kept));
      asm.call(Keeper.class, "find", keeper, asm.evaluation);
      code.visitTypeInsn(Opcodes.CHECKCAST, Type.getInternalName(RegoValue.class));
      Local value = asm.local().store();
      Label known = new Label();
      value.load();
      code.visitJumpInsn(Opcodes.IFNONNULL, known);
      asm.call(Keeper.class, "keep", keeper, value(kept.value(), fail), asm.evaluation);
      code.visitTypeInsn(Opcodes.CHECKCAST, Type.getInternalName(RegoValue.class));
      value.store();
      code.visitLabel(known);
      return value;
    }

    private Operand keptByKey(Expr.Kept kept, Operand key) {
      Operand keeper = asm.constant(targets.keyedKeeper(kept));
      asm.call(KeyedKeeper.class, "find", keeper, key, asm.evaluation);
      Local value = asm.local().store();
      Label known = new Label();
      value.load();
      code.visitJumpInsn(Opcodes.IFNONNULL, known);
      asm.call(Evaluation.class, "bytesLeft", asm.evaluation);
      Operand bytesLeft = asm.storeLong();
      asm.call(
          KeyedKeeper.class,
          "keep",
          keeper,
          key,
          value(kept.value(), fail),
          bytesLeft,
          asm.evaluation);
      value.store();
      code.visitLabel(known);
      return value;
    }

    @Override
    public Operand visitOnce(Expr.Once once) {
      Local value = Objects.requireNonNull(kept.get(once.slot()));
      Label known = new Label();
      value.load();
      code.visitJumpInsn(Opcodes.IFNONNULL, known);
      value(once.value(), fail).load();
      value.store();
      code.visitLabel(known);
      return value;
    }

    @Override
    public Operand visitHolders(Expr.Holders holders) {
      asm.call(
          HolderIndex.class,
          "table",
          asm.constant(targets.index(holders)),
          value(holders.parent(), fail),
          asm.evaluation);
      Local table = asm.defined(fail);
      asm.call(Evaluation.class, "beginProbe", asm.evaluation);
      asm.call(HolderIndex.class, "find", table, probe(holders.key()));
      asm.call(Evaluation.class, "endProbe", asm.evaluation);
      return asm.defined(fail);
    }

    private Operand readData(List<Expr> path, boolean onlyKeys) {
      asm.call(
          DataReader.class,
          "read",
          asm.constant(targets.data),
          array(path),
          asm.number(onlyKeys ? 1 : 0),
          asm.evaluation);
      return asm.defined(fail);
    }

    private Operand literal(Node make, List<Expr> parts) {
      asm.call(
          Node.class, "evaluate", asm.constant(make, Node.class, ""), array(parts), asm.evaluation);
      return asm.defined(fail);
    }

    private Operand array(List<Expr> exprs) {
      return asm.array(values(exprs, fail));
    }
  }

  private void apply(Operation operation, String name, List<Operand> operands) {
    Class<?> shape =
        Stream.of(Operation.Unary.class, Operation.Binary.class, Operation.Ternary.class)
            .filter(each -> each.isInstance(operation))
            .findFirst()
            .orElse(null);
    if (shape == null) {
      asm.call(
          Operation.class,
          "call",
          asm.constant(operation, Operation.class, name),
          asm.evaluation,
          asm.array(operands));
    } else {
      asm.call(
          shape,
          "apply",
          Terms.concat(List.of(asm.constant(operation, shape, name), asm.evaluation), operands)
              .toArray(new Operand[0]));
    }
  }
}
