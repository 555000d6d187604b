package dev.regate.internal.language.compile;

import dev.regate.ErrorCode;
import dev.regate.Value;
import dev.regate.internal.language.abstraction.AbstractProgram;
import dev.regate.internal.language.check.Checker;
import dev.regate.internal.language.check.Clause;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.check.StrictChecks;
import dev.regate.internal.language.eval.EvaluationSettings;
import dev.regate.internal.language.eval.Linker;
import dev.regate.internal.language.eval.StoredIndexes;
import dev.regate.internal.language.optimize.Optimizer;
import dev.regate.internal.language.plan.DocumentPlanner;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Overrides;
import dev.regate.internal.language.plan.PlannedDocument;
import dev.regate.internal.language.plan.Planner;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.types.TypeChecker;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rules of a snapshot, linked. They do not depend on its data. Safe to share between threads.
 */
final class CompiledRules {
  final PolicyCompiler compiler;
  final List<RegoModule> modules;
  final RuleTree tree;

  private final EvaluationSettings settings;
  private final Map<Location, Set<Location>> neededRules;
  private final TypeChecker types;
  private final Overrides overrides;
  private final Optimizer optimizer;
  private final Linker usual;

  // Made on first use, so that they cost nothing until then.
  private final Lazy<Linker> plain = new Lazy<>(() -> linkPlainly(false));
  private final Lazy<Linker> tracing = new Lazy<>(() -> linkPlainly(true));
  final Lazy<WrittenRules> written = new Lazy<>(this::planAsWritten);
  final Lazy<AbstractProgram> abstracted = new Lazy<>(this::linkAbstractly);
  private final Lazy<StoredIndexes> storedIndexes = new Lazy<>(this::findStoredIndexes);
  final Lazy<Lookups> lookups = new Lazy<>(() -> new Lookups(this));

  /**
   * Checks, plans and links.
   *
   * @throws PolicyException with the problems so far and its own
   */
  CompiledRules(
      PolicyCompiler compiler, List<RegoModule> modules, RuleTree tree, Problems problems) {
    this.compiler = compiler;
    this.modules = List.copyOf(modules);
    this.tree = tree;
    this.settings = compiler.settings();
    Checker checker = new Checker(tree, settings.builtins(), problems);
    Map<DocumentNode, List<List<Clause>>> clauses = check(checker, problems);
    this.neededRules = problems.isEmpty() ? checker.neededRules() : Map.of();
    Map<DocumentNode, PlannedDocument> plans = plan(clauses, false, problems);
    // OPA too gets to types only when nothing else is wrong.
    PolicyCompiler.failOn(problems);
    this.types = TypeChecker.check(tree, settings.builtins(), flattened(clauses), problems);
    PolicyCompiler.failOn(problems);
    this.overrides = new Overrides(plans.values().stream().flatMap(PlannedDocument::procedures));
    this.optimizer = optimizer(plans);
    Optimization optimization = compiler.optimization();
    this.usual =
        optimization.enabled()
            ? Linker.compiling(
                tree, optimizer::optimized, settings, overrides, optimization.runsBeforeCompiling())
            : Linker.plain(tree, optimizer::guarded, settings, false);
  }

  private Map<DocumentNode, List<List<Clause>>> check(Problems problems) {
    return check(new Checker(tree, settings.builtins(), problems), problems);
  }

  private Map<DocumentNode, List<List<Clause>>> check(Checker checker, Problems problems) {
    Map<DocumentNode, List<List<Clause>>> clauses = new LinkedHashMap<>();
    for (DocumentNode node : tree.nodes()) {
      List<List<Clause>> definitions = new ArrayList<>();
      for (DocumentNode.Definition definition : node.definitions()) {
        try {
          definitions.add(checker.rule(node, definition));
        } catch (StackOverflowError e) {
          problems.add(
              ErrorCode.DEPTH_LIMIT,
              definition.rule().location(),
              "the rule nests too deeply to compile");
          definitions.add(List.of());
        }
      }
      clauses.put(node, definitions);
    }
    checker.reportRecursion();
    return clauses;
  }

  private Map<DocumentNode, PlannedDocument> plan(
      Map<DocumentNode, List<List<Clause>>> clauses, boolean marked, Problems problems) {
    var planner = new DocumentPlanner(tree, settings.builtins(), marked, neededRules, problems);
    Map<DocumentNode, PlannedDocument> plans = new LinkedHashMap<>();
    for (Map.Entry<DocumentNode, List<List<Clause>>> node : clauses.entrySet()) {
      plans.put(node.getKey(), planner.plan(node.getKey(), node.getValue()));
    }
    return plans;
  }

  private static Map<DocumentNode, List<Clause>> flattened(
      Map<DocumentNode, List<List<Clause>>> clauses) {
    Map<DocumentNode, List<Clause>> flat = new LinkedHashMap<>();
    for (Map.Entry<DocumentNode, List<List<Clause>>> node : clauses.entrySet()) {
      List<Clause> all = new ArrayList<>();
      for (List<Clause> definition : node.getValue()) {
        all.addAll(definition);
      }
      flat.put(node.getKey(), all);
    }
    return flat;
  }

  private Optimizer optimizer(Map<DocumentNode, PlannedDocument> plans) {
    return new Optimizer(
        tree,
        plans,
        settings.builtins(),
        settings.strictBuiltinErrors(),
        settings.limits().maxDepth(),
        overrides);
  }

  private Linker linkPlainly(boolean traced) {
    Problems none = new Problems();
    return Linker.plain(
        tree, optimizer(plan(check(none), traced, none))::guarded, settings, traced);
  }

  private WrittenRules planAsWritten() {
    Problems none = new Problems();
    return new WrittenRules(tree, plan(check(none), true, none), usual.expressionLinker());
  }

  private AbstractProgram linkAbstractly() {
    return new AbstractProgram(tree, optimizer::unoptimized, usual.expressionLinker());
  }

  private StoredIndexes findStoredIndexes() {
    return usual.storedIndexes(tree, optimizer::optimized);
  }

  void prepareIndexes(RegoObject data, List<String> edited) {
    if (compiler.optimization().enabled() && data.size() > 0) {
      storedIndexes.get().prepare(data, edited);
    }
  }

  /** Throws {@link PolicyException} for what loads, though a strict or a newer OPA refuses it. */
  void checkStrictly() {
    Problems problems = new Problems();
    Map<DocumentNode, List<Clause>> clauses =
        StrictChecks.report(tree, settings.builtins(), problems);
    clauses.values().stream()
        .flatMap(List::stream)
        .forEach(clause -> Planner.plan(clause, tree, settings.builtins(), false, problems));
    PolicyCompiler.failOn(problems);
    TypeChecker.checkStrictly(tree, settings.builtins(), clauses, problems);
    PolicyCompiler.failOn(problems);
  }

  /** Returns the rule or package that the keys lead to or into, or null if there is none. */
  @Nullable DocumentNode node(List<RegoValue> keys) {
    DocumentNode node = tree.root();
    for (RegoValue key : keys) {
      if (node != null && node.kind() == DocumentNode.Kind.NAMESPACE) {
        node = node.children().get(key);
      }
    }
    return node;
  }

  CompiledQuery document(List<RegoValue> keys, RegoObject data) {
    Expr document = Optimizer.document(keys, tree, overrides);
    return new CompiledQuery(
        usual.program(document),
        new Lazy<>(() -> tracing.get().program(document)),
        data,
        optimizer.isDeterministic(document));
  }

  CompiledQuery query(
      Location location, List<Literal> body, @Nullable RegoModule context, RegoObject data) {
    Problems problems = new Problems();
    Clause clause = new Checker(tree, settings.builtins(), problems).query(location, body, context);
    PolicyCompiler.failOn(problems);
    Procedure plan =
        Planner.plan(Objects.requireNonNull(clause), tree, settings.builtins(), false, problems);
    PolicyCompiler.failOn(problems);
    types.checkQuery(clause, problems);
    PolicyCompiler.failOn(problems);
    // The optimizer has assumed that nothing else replaces rules or functions.
    Linker linker = new Overrides(Stream.of(plan)).isEmpty() ? usual : plain.get();
    return new CompiledQuery(
        linker.query(plan),
        new Lazy<>(
            () ->
                tracing
                    .get()
                    .query(Planner.plan(clause, tree, settings.builtins(), true, new Problems()))),
        data,
        optimizer.isDeterministic(new Expr.Comprehension(Value.Kind.ARRAY, plan.block())));
  }
}
