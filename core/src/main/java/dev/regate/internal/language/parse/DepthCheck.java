package dev.regate.internal.language.parse;

import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.Rule;
import dev.regate.internal.language.syntax.SyntaxChildren;
import dev.regate.internal.language.syntax.Term;
import java.util.List;

/**
 * Bounds the depth of a finished tree, so that later stages may recurse over it. The parser's own
 * count of brackets is not enough: {@code 1 + 1 + 1} has none, and deepens with each operator.
 */
final class DepthCheck {
  private final Cursor cursor;

  DepthCheck(Cursor cursor) {
    this.cursor = cursor;
  }

  /** Checks the rules made from one head, which they share and which is visited once. */
  void rules(List<Rule> rules) {
    Rule first = rules.get(0);
    terms(first.path(), 0);
    terms(first.parameters(), 0);
    for (Rule.Branch branch : first.branches()) {
      term(branch.value(), 0);
    }
    for (Rule rule : rules) {
      for (Rule.Branch branch : rule.branches()) {
        body(branch.body(), 0);
      }
    }
  }

  void query(List<Literal> query) {
    body(query, 0);
  }

  private void body(List<Literal> body, int depth) {
    for (Literal literal : body) {
      terms(SyntaxChildren.terms(literal), depth);
      for (List<Literal> nested : SyntaxChildren.bodies(literal.statement())) {
        body(nested, deeper(depth, literal.location()));
      }
    }
  }

  private void terms(List<Term> terms, int depth) {
    for (Term term : terms) {
      term(term, depth);
    }
  }

  private void term(Term term, int depth) {
    if (!(term instanceof Term.Scalar || term instanceof Term.Name)) {
      int inner = deeper(depth, term.location());
      terms(SyntaxChildren.terms(term), inner);
      body(SyntaxChildren.body(term), inner);
    }
  }

  private int deeper(int depth, Location location) {
    if (depth >= cursor.maxDepth()) {
      throw cursor.tooDeep(location);
    }
    return depth + 1;
  }
}
