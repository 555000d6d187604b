package dev.regate.internal.language.types.shape;

import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.check.CheckedVariables;
import dev.regate.internal.language.check.Checker;
import dev.regate.internal.language.check.Clause;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.Rule;
import dev.regate.internal.language.syntax.Statement;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.types.LineOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** The clauses of the rules that an analysis reaches. A snapshot does not keep them. */
final class ResolvedRules {
  /** A clause, and whether its value is one member of a set. */
  record Branch(Clause clause, boolean addsMember) {}

  final RuleTree tree;
  private final Checker checker;
  private final Map<DocumentNode, List<Branch>> branches = new HashMap<>();
  private final IdentityHashMap<List<Literal>, List<Literal>> ordered = new IdentityHashMap<>();

  ResolvedRules(RuleTree tree, Builtins builtins) {
    this.tree = tree;
    this.checker = new Checker(tree, builtins, new Problems());
  }

  List<Branch> branches(DocumentNode node) {
    return branches.computeIfAbsent(node, this::resolve);
  }

  private List<Branch> resolve(DocumentNode node) {
    List<Branch> all = new ArrayList<>();
    for (DocumentNode.Definition definition : node.definitions()) {
      boolean addsMember = definition.rule().kind() == Rule.Kind.MULTI_VALUE;
      checker.rule(node, definition).forEach(clause -> all.add(new Branch(clause, addsMember)));
    }
    return all;
  }

  /** Returns the lines of a body, each after those that bind what it reads. */
  List<Literal> inOrder(List<Literal> body, Predicate<String> boundOutside) {
    if (body.stream().noneMatch(ResolvedRules::mayBindLate)) {
      return body;
    }
    List<Literal> lines = ordered.get(body);
    if (lines == null) {
      lines = new ArrayList<>();
      new LineOrder(boundOutside).visit(body, lines::add);
      ordered.put(body, lines);
    }
    return lines;
  }

  /** Ordering is slow, and a variable that is read before it is bound only counts as anything. */
  private static boolean mayBindLate(Literal line) {
    return line.statement() instanceof Statement.Unify unify
        && (isUndeclared(unify.left()) || isUndeclared(unify.right()));
  }

  private static boolean isUndeclared(Term term) {
    return term instanceof Term.Name name
        && CheckedVariables.writtenName(name.name()).equals(name.name());
  }

  static boolean isTest(DocumentNode node) {
    return node.definitions().stream()
        .anyMatch(
            each ->
                each.rule().name().startsWith("test_")
                    || each.rule().name().startsWith("todo_test_")
                    || each.module().packagePath().stream()
                        .anyMatch(part -> part.endsWith("_test")));
  }
}
