package dev.regate.internal.eval;

import dev.regate.ErrorCode;
import dev.regate.internal.check.Checker;
import dev.regate.internal.check.Clause;
import dev.regate.internal.check.Conflicts;
import dev.regate.internal.check.DecisionPaths;
import dev.regate.internal.check.DocumentNode;
import dev.regate.internal.check.RuleTree;
import dev.regate.internal.plan.Expr;
import dev.regate.internal.plan.Planner;
import dev.regate.internal.problem.Location;
import dev.regate.internal.problem.Problems;
import dev.regate.internal.syntax.Literal;
import dev.regate.internal.syntax.Rule;
import dev.regate.internal.value.RegoObject;
import dev.regate.internal.value.RegoValue;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Compiled policies with their data. Immutable once compiled. */
public final class Snapshot {
  private final RuleTree tree;
  private final RegoObject data;
  private final Settings settings;
  private final Linker linker;

  private Snapshot(RuleTree tree, RegoObject data, Settings settings) {
    this.tree = tree;
    this.data = data;
    this.settings = settings;
    this.linker = new Linker(tree, settings.builtins().values());
  }

  /** Checks, plans and links the rules. The result must not be used if problems were reported. */
  public static Snapshot compile(
      RuleTree tree, RegoObject data, Settings settings, Problems problems) {
    Snapshot snapshot = new Snapshot(tree, data, settings);
    Conflicts.amongRules(tree, problems);
    Checker checker = new Checker(tree, settings.builtins(), problems);
    for (DocumentNode node : tree.nodes()) {
      List<LinkedRule> rules = new ArrayList<>();
      for (DocumentNode.Definition definition : node.definitions()) {
        Rule rule = definition.rule();
        try {
          List<LinkedRule.Branch> branches =
              checker.rule(node, definition).stream()
                  .map(clause -> snapshot.link(clause, problems))
                  .toList();
          rules.add(
              new LinkedRule(
                  rule.location(),
                  rule.isDefault(),
                  rule.kind() == Rule.Kind.MULTI_VALUE,
                  branches));
        } catch (StackOverflowError e) {
          problems.add(
              ErrorCode.DEPTH_LIMIT, rule.location(), "the rule nests too deeply to compile");
        }
      }
      snapshot.linker.document(node).define(rules);
    }
    checker.reportRecursion();
    return snapshot;
  }

  private LinkedRule.Branch link(Clause clause, Problems problems) {
    return linker.branch(Planner.plan(clause, tree, settings.builtins(), problems));
  }

  /** Returns the program for the document at a path, or null after reporting that none is there. */
  public @Nullable Program decision(String path, Problems problems) {
    List<RegoValue> keys = DecisionPaths.resolve(path, tree, data, problems);
    return keys == null
        ? null
        : program(
            linker.node(new Expr.Document(keys.stream().<Expr>map(Expr.Constant::new).toList())));
  }

  /** Returns the program for an array of the query's bindings, or null after reporting problems. */
  public @Nullable Program query(Location location, List<Literal> query, Problems problems) {
    Clause clause = new Checker(tree, settings.builtins(), problems).query(location, query);
    if (clause == null) {
      return null;
    }
    LinkedRule rule = new LinkedRule(location, false, true, List.of(link(clause, problems)));
    if (!problems.isEmpty()) {
      return null;
    }
    return program(
        (slots, evaluation) -> {
          Collector.Elements solutions = new Collector.Elements(false, evaluation);
          rule.run(Paths.NONE, evaluation, solutions);
          return solutions.yields == 0 ? null : solutions.result();
        });
  }

  private Program program(Node entry) {
    return new Program(entry, data, tree.nodes().size(), settings);
  }
}
