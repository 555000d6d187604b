package dev.regate.internal.language.types;

import dev.regate.internal.language.check.Clause;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.SyntaxChildren;
import dev.regate.internal.language.syntax.Term;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Orders rules so that the type of each is known before it is needed. */
final class RuleOrder {
  private final RuleTree tree;
  private final Deque<DocumentNode> pending = new ArrayDeque<>();
  private final Set<DocumentNode> entered = new HashSet<>();

  private RuleOrder(RuleTree tree) {
    this.tree = tree;
  }

  /** Returns the nodes that have clauses. A chain of rules can be longer than the JVM's stack. */
  static List<DocumentNode> usedBeforeUsers(
      RuleTree tree, Map<DocumentNode, List<Clause>> clauses) {
    RuleOrder search = new RuleOrder(tree);
    search.pending.addAll(tree.nodes());
    Set<DocumentNode> done = new LinkedHashSet<>();
    while (!search.pending.isEmpty()) {
      DocumentNode node = search.pending.element();
      if (search.entered.add(node)) {
        for (Clause clause : clauses.getOrDefault(node, List.of())) {
          search.visit(clause.body());
        }
      } else {
        search.pending.pop();
        if (!clauses.getOrDefault(node, List.of()).isEmpty()) {
          done.add(node);
        }
      }
    }
    return List.copyOf(done);
  }

  private void visit(List<Literal> body) {
    for (Literal line : body) {
      visitAll(SyntaxChildren.terms(line));
      for (List<Literal> nested : SyntaxChildren.bodies(line.statement())) {
        visit(nested);
      }
    }
  }

  private void visitAll(List<Term> terms) {
    for (Term term : terms) {
      visit(term);
    }
  }

  private void visit(Term term) {
    if (term instanceof Term.Comprehension comprehension) {
      visit(comprehension.body());
    } else if (term instanceof Term.Call call) {
      need(tree.named(call.function()));
      visitAll(call.arguments());
    } else if (term instanceof Term.FunctionName name) {
      need(tree.named(name.function()));
    } else if (Terms.startsAt(term, "data")) {
      need(TypeChecker.descend(tree, Terms.path(term)));
    }
  }

  private void need(@Nullable DocumentNode node) {
    if (node != null && !entered.contains(node)) {
      pending.push(node);
    }
  }
}
