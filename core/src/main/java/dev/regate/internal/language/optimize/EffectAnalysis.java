package dev.regate.internal.language.optimize;

import dev.regate.Value;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.builtin.collection.BaseKeys;
import dev.regate.internal.language.builtin.collection.OptimizerBuiltins;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.ProviderNames;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.InstructionOutputs;
import dev.regate.internal.language.plan.Overrides;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.PlannedDocument;
import dev.regate.internal.language.plan.Procedure;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Works out the effects of code, through all the rules and functions that it may run. */
final class EffectAnalysis {
  /** These are impure, yet have no effect and give one answer throughout an evaluation. */
  private static final Set<String> CLOCK_READERS = Set.of("time.now_ns", "io.jwt.decode_verify");

  /** These take any operands, so they raise nothing even where errors are strict. */
  private static final Set<String> TOTAL =
      Set.of(
          "equal",
          "neq",
          "lt",
          "lte",
          "gt",
          "gte",
          "internal.member_2",
          "internal.member_3",
          OptimizerBuiltins.IF_OBJECT);

  /** Past this many rules that each need the next, the worst is assumed, to spare the stack. */
  static final int DEEPEST_CHAIN = 24;

  private int depth;
  private final RuleTree tree;
  private final Map<DocumentNode, PlannedDocument> plans;
  private final Builtins builtins;
  private final boolean strictErrors;
  private final Overrides overrides;
  private final ReadAnalysis reads;
  private final Map<DocumentNode, Effects> bodies = new HashMap<>();
  private final Map<DocumentNode, Effects> documents = new HashMap<>();

  EffectAnalysis(
      RuleTree tree,
      Map<DocumentNode, PlannedDocument> plans,
      Builtins builtins,
      boolean strictErrors,
      Overrides overrides,
      ReadAnalysis reads) {
    this.tree = tree;
    this.plans = plans;
    this.builtins = builtins;
    this.strictErrors = strictErrors;
    this.overrides = overrides;
    this.reads = reads;
  }

  boolean isHarmless(Instruction instruction) {
    return !sum(walk -> walk.over(List.of(instruction))).observable();
  }

  /** The call must have no effects. */
  boolean readsNoData(Expr.Call call) {
    return reads.of(call).data().isEmpty();
  }

  Effects of(Expr expr) {
    return sum(walk -> walk.over(expr));
  }

  Effects of(Block block) {
    return sum(walk -> walk.over(block));
  }

  Effects of(Procedure branch) {
    Effects effects = of(branch.block());
    return isLabelled(branch.block()) ? effects.and(Effects.LOGGED) : effects;
  }

  /** Returns whether the decision log is told when this branch of a rule holds. */
  boolean isLabelled(Block branch) {
    return tree.annotations().labels(branch.location()) != null;
  }

  /** Returns the effects of a node's own rules, apart from conflicts among their results. */
  Effects ofBodies(DocumentNode node) {
    Effects known = bodies.get(node);
    if (known == null) {
      depth++;
      known =
          depth > DEEPEST_CHAIN
              ? Effects.ALL
              : plan(node).procedures().map(this::of).reduce(Effects.NONE, Effects::and);
      depth--;
      bodies.put(node, known);
    }
    return known;
  }

  private PlannedDocument plan(DocumentNode node) {
    return Objects.requireNonNull(plans.get(node));
  }

  /** Returns the effects of the rules at and below a node. */
  Effects ofDocument(DocumentNode node) {
    Effects known = documents.get(node);
    if (known == null) {
      known = ofRules(node);
      for (DocumentNode child : node.children().values()) {
        known = child.kind() == DocumentNode.Kind.FUNCTION ? known : known.and(ofDocument(child));
      }
      documents.put(node, known);
    }
    return known;
  }

  private Effects ofRules(DocumentNode node) {
    if (overrides.covers(node)) {
      return Effects.ALL;
    }
    boolean mayConflict =
        switch (node.kind()) {
          case NAMESPACE, SET -> false;
          case PARTIAL_OBJECT -> true;
          case COMPLETE, FUNCTION -> !givesOneValue(plan(node));
        };
    return mayConflict ? ofBodies(node).and(Effects.MAY_FAIL) : ofBodies(node);
  }

  private static boolean givesOneValue(PlannedDocument plan) {
    return plan.is(PlannedDocument.Trait.FIRST_IS_ENOUGH)
        || (plan.rules().size() <= 1
            && plan.procedures()
                .flatMap(procedure -> procedure.block().body().stream())
                .noneMatch(step -> InstructionOutputs.of(step).repeats()));
  }

  private Effects sum(Consumer<PlanWalk> code) {
    Effects[] found = {Effects.NONE};
    OwnEffects own = new OwnEffects();
    code.accept(
        new PlanWalk(
            expr -> found[0] = found[0].and(expr.accept(own)),
            instruction -> found[0] = found[0].and(instruction.accept(own))));
    return found[0];
  }

  /** The effects of one node, apart from those of its operands and its body. */
  private final class OwnEffects implements Expr.Visitor<Effects>, Instruction.Visitor<Effects> {
    @Override
    public Effects visitConstant(Expr.Constant constant) {
      return Effects.NONE;
    }

    @Override
    public Effects visitSlot(Expr.Slot slot) {
      return Effects.NONE;
    }

    @Override
    public Effects visitInput(Expr.Input input) {
      return Effects.READS_INPUT;
    }

    @Override
    public Effects visitDocument(Expr.Document document) {
      return behind(tree.root(), document.path(), 0, false);
    }

    @Override
    public Effects visitDocumentKeys(Expr.DocumentKeys keys) {
      return behind(tree.root(), keys.path(), 0, true);
    }

    @Override
    public Effects visitLookup(Expr.Lookup lookup) {
      return Effects.NONE;
    }

    @Override
    public Effects visitMakeSequence(Expr.MakeSequence sequence) {
      return Effects.NONE;
    }

    @Override
    public Effects visitMakeObject(Expr.MakeObject object) {
      return Effects.NONE;
    }

    @Override
    public Effects visitCall(Expr.Call call) {
      return ofCall(call);
    }

    @Override
    public Effects visitComprehension(Expr.Comprehension comprehension) {
      return comprehension.kind() == Value.Kind.OBJECT ? Effects.MAY_FAIL : Effects.NONE;
    }

    @Override
    public Effects visitStored(Expr.Stored stored) {
      return Effects.NONE;
    }

    @Override
    public Effects visitRules(Expr.Rules rules) {
      return ofDocument(rules.node());
    }

    @Override
    public Effects visitMember(Expr.Member member) {
      return ofDocument(member.node());
    }

    @Override
    public Effects visitKept(Expr.Kept kept) {
      return Effects.NONE;
    }

    @Override
    public Effects visitOnce(Expr.Once once) {
      return Effects.NONE;
    }

    @Override
    public Effects visitHolders(Expr.Holders holders) {
      return Effects.NONE;
    }

    @Override
    public Effects visitAssign(Instruction.Assign assign) {
      return Effects.NONE;
    }

    @Override
    public Effects visitEqual(Instruction.Equal equal) {
      return Effects.NONE;
    }

    @Override
    public Effects visitNotFalse(Instruction.NotFalse test) {
      return Effects.NONE;
    }

    @Override
    public Effects visitAssignShaped(Instruction.AssignShaped assign) {
      return Effects.NONE;
    }

    @Override
    public Effects visitScan(Instruction.Scan scan) {
      return Effects.NONE;
    }

    @Override
    public Effects visitGuard(Instruction.Guard guard) {
      return Effects.NONE;
    }

    @Override
    public Effects visitNot(Instruction.Not not) {
      return Effects.NONE;
    }

    @Override
    public Effects visitEvery(Instruction.Every every) {
      return Effects.NONE;
    }

    @Override
    public Effects visitWith(Instruction.With with) {
      return Effects.ALL;
    }

    @Override
    public Effects visitMark(Instruction.Mark mark) {
      return Effects.NONE;
    }
  }

  private Effects behind(DocumentNode node, List<Expr> path, int step, boolean keysOnly) {
    if (step == path.size() && keysOnly && node.kind() == DocumentNode.Kind.NAMESPACE) {
      return ofRules(node);
    } else if (step == path.size()) {
      return node.kind() == DocumentNode.Kind.FUNCTION ? Effects.NONE : ofDocument(node);
    }
    Collection<DocumentNode> next =
        path.get(step) instanceof Expr.Constant key
            ? Stream.ofNullable(node.children().get(key.value())).toList()
            : node.children().values();
    Effects effects = node.kind() == DocumentNode.Kind.FUNCTION ? Effects.NONE : ofRules(node);
    for (DocumentNode child : next) {
      effects = effects.and(behind(child, path, step + 1, keysOnly));
    }
    return effects;
  }

  private Effects ofCall(Expr.Call call) {
    DocumentNode function = tree.named(call.function());
    String name = call.function().get(0);
    if (overrides.covers(call)) {
      return Effects.ALL;
    } else if (function != null) {
      return ofDocument(function);
    } else if (ProviderNames.isBuiltin(name)) {
      return Effects.FETCHES;
    }
    Builtin builtin = Objects.requireNonNull(builtins.get(name));
    boolean mayFail =
        builtin.is(Builtin.Trait.FALLIBLE)
            || name.equals("internal.template_string")
            || (strictErrors && !TOTAL.contains(name) && !BaseKeys.PARTS.contains(builtin));
    Effects errors = mayFail ? Effects.MAY_FAIL : Effects.NONE;
    if (builtin.is(Builtin.Trait.IMPURE)) {
      return CLOCK_READERS.contains(name) ? errors.and(Effects.READS_CLOCK) : Effects.ALL;
    }
    return errors;
  }
}
