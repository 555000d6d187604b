package dev.regate.internal.language.plan;

import dev.regate.ErrorCode;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.check.Clause;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.Rule;
import dev.regate.internal.language.syntax.Statement;
import dev.regate.internal.language.syntax.Term;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Plans all the rules at a node.
 *
 * @param neededRules as the checker found them
 */
public record DocumentPlanner(
    RuleTree tree,
    Builtins builtins,
    boolean marked,
    Map<Location, Set<Location>> neededRules,
    Problems problems) {
  /** No policy can spell this name, and it reads as a temporary. */
  private static final String WANTED_KEY = "#key";

  /** Takes the clauses of each of the node's definitions, in their order. */
  public PlannedDocument plan(DocumentNode node, List<List<Clause>> clauses) {
    List<PlannedRule> rules = new ArrayList<>();
    List<PlannedRule> byKey = new ArrayList<>();
    PlannedRule fallback = null;
    boolean hasKeys =
        node.kind() == DocumentNode.Kind.SET || node.kind() == DocumentNode.Kind.PARTIAL_OBJECT;
    for (int i = 0; i < clauses.size(); i++) {
      Rule rule = node.definitions().get(i).rule();
      boolean multiValue = rule.kind() == Rule.Kind.MULTI_VALUE;
      try {
        PlannedRule planned = rule(rule, i, multiValue, clauses.get(i));
        if (rule.isDefault()) {
          fallback = planned;
          continue;
        }
        rules.add(planned);
        if (hasKeys && problems.isEmpty()) {
          byKey.add(
              rule(
                  rule,
                  i,
                  multiValue && node.kind() != DocumentNode.Kind.SET,
                  clauses.get(i).stream().map(DocumentPlanner::takingItsKey).toList()));
        }
      } catch (StackOverflowError e) {
        problems.add(
            ErrorCode.DEPTH_LIMIT, rule.location(), "the rule nests too deeply to compile");
      }
    }
    return PlannedDocument.of(rules, byKey, fallback, !isBesideComputedKeys(node));
  }

  /** OPA runs such a rule as a part of the object, to its last solution. */
  private boolean isBesideComputedKeys(DocumentNode node) {
    for (int depth = 0; depth < node.path().size(); depth++) {
      DocumentNode above = tree.find(node.path().subList(0, depth));
      if (above != null && above.kind() == DocumentNode.Kind.PARTIAL_OBJECT) {
        return true;
      }
    }
    return false;
  }

  private PlannedRule rule(Rule rule, int position, boolean multiValue, List<Clause> branches) {
    List<Procedure> planned = new ArrayList<>();
    for (Clause clause : branches) {
      planned.add(Planner.plan(clause, tree, builtins, marked, problems));
    }
    return new PlannedRule(
        rule.location(),
        position,
        multiValue,
        List.copyOf(planned),
        List.of(),
        neededRules.getOrDefault(rule.location(), Set.of()));
  }

  /** A set's member becomes its own key, as it is to a reference. */
  private static Clause takingItsKey(Clause clause) {
    List<Term> keys = clause.keys().isEmpty() ? List.of(clause.value()) : clause.keys();
    Term.Name wanted = new Term.Name(clause.location(), WANTED_KEY);
    Literal match =
        new Literal(clause.location(), false, new Statement.Unify(keys.get(0), wanted), List.of());
    return new Clause(
        clause.location(),
        List.of(wanted),
        Terms.concat(List.of(match), clause.body()),
        keys,
        clause.value());
  }
}
