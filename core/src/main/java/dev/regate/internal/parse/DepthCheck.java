package dev.regate.internal.parse;

import dev.regate.internal.problem.Location;
import dev.regate.internal.syntax.Literal;
import dev.regate.internal.syntax.Rule;
import dev.regate.internal.syntax.Statement;
import dev.regate.internal.syntax.Term;
import java.util.List;
import org.jspecify.annotations.Nullable;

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
    first.branches().forEach(branch -> term(branch.value(), 0));
    rules.forEach(rule -> rule.branches().forEach(branch -> body(branch.body(), 0)));
  }

  void query(List<Literal> query) {
    body(query, 0);
  }

  private void body(List<Literal> body, int depth) {
    for (Literal literal : body) {
      statement(literal, depth);
      for (Literal.With with : literal.modifiers()) {
        term(with.target(), depth);
        term(with.value(), depth);
      }
    }
  }

  private void statement(Literal literal, int depth) {
    Statement statement = literal.statement();
    if (statement instanceof Statement.Test test) {
      term(test.term(), depth);
    } else if (statement instanceof Statement.Unify unify) {
      term(unify.left(), depth);
      term(unify.right(), depth);
    } else if (statement instanceof Statement.Assign assign) {
      term(assign.target(), depth);
      term(assign.value(), depth);
    } else if (statement instanceof Statement.SomeIn some) {
      term(some.key(), depth);
      term(some.value(), depth);
      term(some.collection(), depth);
    } else if (statement instanceof Statement.Every every) {
      term(every.domain(), depth);
      body(every.body(), deeper(depth, literal.location()));
    }
  }

  private void terms(List<Term> terms, int depth) {
    for (Term term : terms) {
      term(term, depth);
    }
  }

  private void term(@Nullable Term term, int depth) {
    if (term == null || term instanceof Term.Scalar || term instanceof Term.Name) {
      return;
    }
    int inner = deeper(depth, term.location());
    if (term instanceof Term.Ref ref) {
      term(ref.head(), inner);
      terms(ref.path(), inner);
    } else if (term instanceof Term.ArrayLiteral array) {
      terms(array.elements(), inner);
    } else if (term instanceof Term.SetLiteral set) {
      terms(set.elements(), inner);
    } else if (term instanceof Term.ObjectLiteral object) {
      terms(object.keys(), inner);
      terms(object.values(), inner);
    } else if (term instanceof Term.Call call) {
      terms(call.arguments(), inner);
    } else if (term instanceof Term.Infix infix) {
      terms(infix.operands(), inner);
    } else if (term instanceof Term.Comprehension comprehension) {
      term(comprehension.key(), inner);
      term(comprehension.value(), inner);
      body(comprehension.body(), inner);
    } else if (term instanceof Term.Template template) {
      body(template.parts(), inner);
    }
  }

  private int deeper(int depth, Location location) {
    if (depth >= cursor.maxDepth()) {
      throw cursor.tooDeep(location);
    }
    return depth + 1;
  }
}
