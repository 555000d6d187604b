package dev.regate.internal.language.optimize;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.builtin.collection.OptimizerBuiltins;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.Overrides;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.PlannedDocument;
import dev.regate.internal.language.plan.PlannedRule;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.plan.Reads;
import dev.regate.internal.language.plan.Requirement;
import dev.regate.internal.language.plan.TrialOrder;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Prepares the plans of all documents for linking. */
public final class Optimizer {
  private final RuleTree tree;
  private final Map<DocumentNode, PlannedDocument> plans;
  private final Builtins builtins;
  private final int maxDepth;

  private final EffectAnalysis effects;
  private final ReadAnalysis reads;
  private final boolean hasWith;
  private final Simplifier simplifier;
  private int depth;
  private final Map<DocumentNode, PlannedDocument> optimized = new HashMap<>();

  /** The overrides must include those of every query that will run against the result. */
  public Optimizer(
      RuleTree tree,
      Map<DocumentNode, PlannedDocument> plans,
      Builtins builtins,
      boolean strictErrors,
      int maxDepth,
      Overrides overrides) {
    this.tree = tree;
    this.plans = plans;
    this.builtins = new OptimizerBuiltins(builtins);
    this.maxDepth = maxDepth;

    this.reads = new ReadAnalysis(tree, plans);
    this.effects = new EffectAnalysis(tree, plans, this.builtins, strictErrors, overrides, reads);
    this.hasWith = overrides.hasWith();
    this.simplifier = new Simplifier(tree, overrides, this::constantRule, this::constantCall);
  }

  /**
   * Returns a node's plan with only the changes that it needs to raise the errors that OPA does.
   */
  public PlannedDocument guarded(DocumentNode node) {
    return ordered(Objects.requireNonNull(plans.get(node)))
        .withRules(rule -> rule.withBranches(this::guard));
  }

  /**
   * As {@link #guarded}, and says if the engine keeps the value between evaluations. Thread-safe.
   */
  public synchronized PlannedDocument unoptimized(DocumentNode node) {
    PlannedDocument inUse = optimized.get(node);
    return inUse != null && inUse.is(PlannedDocument.Trait.DATA_ONLY)
        ? guarded(node).with(PlannedDocument.Trait.DATA_ONLY)
        : guarded(node);
  }

  private PlannedDocument ordered(PlannedDocument plan) {
    List<PlannedRule> rules = plan.rules();
    if (rules.size() < 2 || !anyIsObservable(rules)) {
      return plan;
    } else if (plan.procedures().anyMatch(branch -> effects.of(branch).fetching())) {
      // OPA has no providers to agree with, and its order could fetch what the written one spares.
      return plan;
    }
    return TrialOrder.varies(rules)
        ? plan.with(PlannedDocument.Trait.ORDER_VARIES)
        : plan.inOrder(TrialOrder.of(rules, this::isObservable));
  }

  private List<Instruction> harmlessStart(List<Instruction> body) {
    int end = 0;
    while (end < body.size() && effects.isHarmless(body.get(end))) {
      end++;
    }
    return body.subList(0, end);
  }

  private boolean anyIsObservable(List<PlannedRule> rules) {
    for (PlannedRule rule : rules) {
      if (isObservable(rule)) {
        return true;
      }
    }
    return false;
  }

  private boolean isObservable(PlannedRule rule) {
    for (Procedure branch : rule.branches()) {
      if (effects.of(branch).observable()) {
        return true;
      }
    }
    return false;
  }

  /** OPA never runs a rule whose guards fail, so an error early in its body must stay unseen. */
  private Procedure guard(Procedure procedure) {
    Block block = procedure.block();
    List<Instruction> guarded = new ArrayList<>(procedure.indexEntry().guards());
    List<Instruction> harmless = guarded.isEmpty() ? block.body() : harmlessStart(block.body());
    if (harmless.size() == block.body().size()) {
      return procedure;
    }
    guarded.removeIf(
        step ->
            step instanceof Instruction.Guard guard
                && guard.expected() == null
                && harmless.stream()
                    .anyMatch(
                        early ->
                            early instanceof Instruction.Assign assign
                                && assign.value().equals(guard.probe())));
    guarded.addAll(block.body());
    return procedure.withBlock(
        new Block(block.location(), guarded, block.keys(), block.value()), procedure.slotCount());
  }

  /** Returns a node's plan with all the optimizations. */
  public PlannedDocument optimized(DocumentNode node) {
    PlannedDocument known = optimized.get(node);
    if (known == null) {
      PlannedDocument plan = guarded(node).withRules(rule -> rule(node, rule));
      known =
          new PlannedDocument(
              plan.rules(), plan.byKey(), plan.fallback(), traits(node, plan), reads(node));
      optimized.put(node, known);
    }
    return known;
  }

  /** Returns the expression for the document at a path, which needs no rule to be optimized. */
  public static Expr document(List<RegoValue> path, RuleTree tree, Overrides overrides) {
    List<Expr> keys = new ArrayList<>();
    for (RegoValue key : path) {
      keys.add(new Expr.Constant(key));
    }
    return new Simplifier(tree, overrides, node -> null, call -> null)
        .expr(new Expr.Document(keys));
  }

  /** Returns whether a value is sure to depend on the input and the data alone. Thread-safe. */
  public synchronized boolean isDeterministic(Expr expr) {
    return !effects.of(expr).impure();
  }

  private PlannedRule rule(DocumentNode node, PlannedRule planned) {
    PlannedRule simple = planned.withBranches(this::simplified);
    List<Requirement> requirements =
        simple.branches().size() == 1
            ? Requirements.of(simple.branches().get(0), effects)
            : List.of();
    return new PlannedRule(
            simple.location(),
            simple.writtenPosition(),
            simple.multiValue(),
            simple.branches(),
            requirements,
            simple.neededRules())
        .withBranches(branch -> withLessBuilt(node, inlined(withoutWith(branch))))
        .withBranches(branch -> Loops.optimize(WholeOperands.optimize(branch, effects), effects))
        .withBranches(new ShortLists(effects)::optimize);
  }

  private Procedure withLessBuilt(DocumentNode node, Procedure branch) {
    Procedure walked = Walks.optimize(branch);
    boolean keptWhole = branch.parameterCount() == 0 && !effects.ofDocument(node).varying();
    if (keptWhole) {
      return Memberships.optimize(walked, effects);
    }
    KeptValues kept = new KeptValues(effects, reads);
    boolean fillsSet = node.kind() == DocumentNode.Kind.SET;
    return Memberships.optimize(
        Reachability.optimize(kept.optimize(walked), fillsSet, kept), effects);
  }

  /** They tell whether a value outlasts a change of the data, or a {@code with}. */
  private @Nullable Reads reads(DocumentNode node) {
    if (node.kind() == DocumentNode.Kind.FUNCTION) {
      return null;
    }
    Effects ofNode = effects.ofDocument(node);
    return !ofNode.varying() || (hasWith && !ofNode.impure()) ? reads.ofDocument(node) : null;
  }

  private Procedure inlined(Procedure branch) {
    return PlanWalk.anyIn(branch.block(), this::callsFunction)
        ? Inliner.inline(branch, this::function, effects).map(this::simplified).orElse(branch)
        : branch;
  }

  private boolean callsFunction(Expr expr) {
    return expr instanceof Expr.Call call && tree.named(call.function()) != null;
  }

  private Procedure withoutWith(Procedure branch) {
    return hasWith
        ? WithInliner.inline(branch, this::simpleCallee, effects, reads)
            .map(this::simplified)
            .orElse(branch)
        : branch;
  }

  private Procedure simplified(Procedure branch) {
    return branch.withBlock(simplifier.procedure(branch.block()), branch.slotCount());
  }

  private @Nullable PlannedDocument simpleCallee(Expr expr) {
    PlannedDocument plan = expr instanceof Expr.Call call ? function(call) : null;
    if (expr instanceof Expr.Rules rules && rules.node().kind() == DocumentNode.Kind.COMPLETE) {
      plan = plans.get(rules.node());
    }
    return plan == null ? null : plan.withRules(rule -> rule.withBranches(this::simplified));
  }

  private @Nullable PlannedDocument function(Expr.Call call) {
    DocumentNode node = tree.named(call.function());
    return node == null || node.kind() != DocumentNode.Kind.FUNCTION ? null : plans.get(node);
  }

  private @Nullable RegoValue constantRule(DocumentNode node) {
    if (depth == EffectAnalysis.DEEPEST_CHAIN) {
      return null;
    }
    depth++;
    List<PlannedRule> rules = optimized(node).rules();
    depth--;
    Block only = rules.size() == 1 ? rules.get(0).branches().get(0).block() : null;
    return only != null
            && only.body().isEmpty()
            && !effects.isLabelled(only)
            && only.value() instanceof Expr.Constant constant
        ? constant.value()
        : null;
  }

  private @Nullable RegoValue constantCall(Expr.Call call) {
    List<RegoValue> operands = Plans.constants(call.arguments());
    Builtin builtin = builtins.get(call.function().get(0));
    return operands == null || builtin == null ? null : Folding.call(builtin, operands, maxDepth);
  }

  private Set<PlannedDocument.Trait> traits(DocumentNode node, PlannedDocument plan) {
    Set<PlannedDocument.Trait> traits = new HashSet<>(plan.traits());
    if (!effects.ofBodies(node).observable() && PlannedDocument.yieldOneConstant(plan.rules())) {
      traits.add(PlannedDocument.Trait.FIRST_IS_ENOUGH);
    }
    if (node.kind() != DocumentNode.Kind.FUNCTION && !effects.ofDocument(node).varying()) {
      traits.add(PlannedDocument.Trait.DATA_ONLY);
    }
    return Set.copyOf(traits);
  }
}
