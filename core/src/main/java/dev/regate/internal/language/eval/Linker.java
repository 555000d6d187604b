package dev.regate.internal.language.eval;

import dev.regate.internal.language.check.Annotations;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Overrides;
import dev.regate.internal.language.plan.PlannedDocument;
import dev.regate.internal.language.plan.PlannedRule;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.plan.TrialOrder;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.host.NativeImage;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns plans into code that refers to its rules and built-ins directly. */
public final class Linker {
  private final EvaluationSettings settings;
  private final LinkTargets targets;
  private final TreeBuilder trees;
  private final Function<Expr, Node> probes;
  private final Annotations annotations;
  private final BodyCompiler compiler;
  private final int runsBeforeCompiling;

  private Linker(
      RuleTree tree,
      EvaluationSettings settings,
      boolean traced,
      Overrides overrides,
      int runsBeforeCompiling) {
    this.settings = settings;
    this.targets = new LinkTargets(tree, settings.builtins());
    this.trees = new TreeBuilder(targets, traced);
    this.probes = trees::node;
    this.annotations = tree.annotations();
    this.compiler = new BodyCompiler(targets, overrides);
    this.runsBeforeCompiling = NativeImage.ACTIVE ? -1 : runsBeforeCompiling;
  }

  /** Links rules to run as trees of nodes. Plans with marks must be linked for tracing. */
  public static Linker plain(
      RuleTree tree,
      Function<DocumentNode, PlannedDocument> plans,
      EvaluationSettings settings,
      boolean traced) {
    return new Linker(tree, settings, traced, new Overrides(Stream.empty()), -1)
        .define(tree, plans);
  }

  /** Links rules of which each branch becomes bytecode after it has run so many times. */
  public static Linker compiling(
      RuleTree tree,
      Function<DocumentNode, PlannedDocument> plans,
      EvaluationSettings settings,
      Overrides overrides,
      int runsBeforeCompiling) {
    return new Linker(tree, settings, false, overrides, runsBeforeCompiling).define(tree, plans);
  }

  private Linker define(RuleTree tree, Function<DocumentNode, PlannedDocument> plans) {
    for (DocumentNode node : tree.nodes()) {
      PlannedDocument plan = plans.apply(node);
      targets
          .document(node)
          .define(
              plan,
              plan.is(PlannedDocument.Trait.ORDER_VARIES)
                  ? inVaryingOrder(node, plan.rules())
                  : ruleSet(node, plan.rules()),
              ruleSet(node, plan.byKey()),
              plan.fallback() == null ? null : rule(node, plan.fallback()));
    }
    return this;
  }

  private RuleSet ruleSet(DocumentNode node, List<PlannedRule> rules) {
    return rules.isEmpty()
        ? RuleSet.EMPTY
        : new RuleSet(rules(node, rules), RuleIndexBuilder.build(rules, probes));
  }

  private RuleSet inVaryingOrder(DocumentNode node, List<PlannedRule> rules) {
    List<LinkedRule> linked = rules(node, rules);
    return new RuleSet(linked, new VaryingOrder(linked, TrialOrder.ofBranches(rules)));
  }

  private List<LinkedRule> rules(DocumentNode node, List<PlannedRule> rules) {
    List<LinkedRule> linked = new ArrayList<>();
    for (PlannedRule rule : rules) {
      linked.add(rule(node, rule));
    }
    return linked;
  }

  private LinkedRule rule(DocumentNode node, PlannedRule rule) {
    List<Branch> branches = new ArrayList<>();
    for (Procedure branch : rule.branches()) {
      branches.add(branch(node::toString, branch));
    }
    return new LinkedRule(
        rule.location(),
        rule.writtenPosition(),
        rule.multiValue(),
        rule.neededRules(),
        List.copyOf(branches));
  }

  private Branch branch(Supplier<String> name, Procedure procedure) {
    RegoValue labels = annotations.labels(procedure.block().location());
    return new Branch(
        new Preconditions(procedure.indexEntry(), probes),
        labelled(trees.body(name, procedure), labels),
        runsBeforeCompiling,
        () -> {
          Body compiled = compiler.compile(procedure);
          return compiled == null ? null : labelled(compiled, labels);
        });
  }

  private static Body labelled(Body body, @Nullable RegoValue labels) {
    return labels == null ? body : new LabelledBody(body, labels);
  }

  /** Takes the plans that have been linked. */
  public StoredIndexes storedIndexes(RuleTree tree, Function<DocumentNode, PlannedDocument> plans) {
    return new StoredIndexes(tree, plans, targets, settings);
  }

  public ExpressionLinker expressionLinker() {
    return new ExpressionLinker(trees, settings);
  }

  /** Returns the program for an expression that uses no slot. */
  public Program program(Expr expr) {
    if (expr instanceof Expr.Rules rules && rules.path().isEmpty()) {
      Document document = targets.document(rules.node());
      return new Program((slots, evaluation) -> document.unremembered(evaluation), settings);
    }
    return new Program(trees.node(expr), settings);
  }

  /** Returns the program for an array of what a query yields, which is undefined if it is empty. */
  public Program query(Procedure query) {
    LinkedRule rule =
        new LinkedRule(
            query.block().location(), 0, true, Set.of(), List.of(branch(() -> "the query", query)));
    return new Program(
        (slots, evaluation) -> {
          Collector.Elements solutions = new Collector.Elements(false, evaluation);
          rule.run(ValuePaths.NONE, evaluation, solutions);
          return solutions.yields == 0 ? null : solutions.result();
        },
        settings);
  }
}
