package dev.regate.internal.language.check;

import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.Statement;
import dev.regate.internal.language.syntax.Term;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Moves nested calls, refs and comprehensions to lines of their own. Which parts move matters under
 * {@code not}, and follows OPA: {@code not f(input.x)} is undefined when {@code input.x} is,
 * whereas {@code not input.x == 1} holds. As in OPA, the calls of a line run before the refs beside
 * them, which decides what errors show.
 */
final class Flattener {
  private final CheckedVariables variables;
  private final List<Literal> lines = new ArrayList<>();
  private final UnaryOperator<Term> movingCalls = this::withoutCalls;
  private final UnaryOperator<Term> movingRefs = this::withoutRefs;
  private List<Literal.With> modifiers = List.of();
  private boolean negated;

  /** OPA does not check the safety of a line with a comprehension that reads an outer variable. */
  private boolean unchecked;

  Flattener(CheckedVariables variables, List<Literal> body) {
    this.variables = variables;
    for (Literal literal : body) {
      add(literal);
    }
  }

  List<Literal> lines() {
    return lines;
  }

  private void add(Literal written) {
    Literal literal = written.negated() ? withOwnWildcards(written) : written;
    modifiers =
        literal.modifiers().isEmpty()
            ? List.of()
            : literal.modifiers().stream()
                .map(
                    with -> new Literal.With(with.location(), with.target(), operand(with.value())))
                .toList();
    negated = literal.negated();
    unchecked =
        negated
            && literal.statement() instanceof Statement.Test test
            && Terms.children(test.term()).stream().anyMatch(this::readsEarlierVariable);
    lines.add(new Literal(literal.location(), negated, statement(literal.statement()), modifiers));
    modifiers = List.of();
    negated = false;
  }

  /**
   * OPA lets a wildcard iterate inside a negation in one case: a comparison with a comprehension
   * that reads an outer variable. The negation then holds if no element is equal.
   */
  private Literal withOwnWildcards(Literal negation) {
    List<Term> sides = List.of();
    if (negation.statement() instanceof Statement.Unify unify) {
      sides = List.of(unify.left(), unify.right());
    } else if (negation.statement() instanceof Statement.Test test
        && test.term() instanceof Term.Call call
        && call.function().equals(List.of("equal"))) {
      sides = call.arguments();
    }
    if (CheckedVariables.direct(negation).stream().noneMatch(name -> name.name().startsWith("_#"))
        || sides.stream().noneMatch(this::readsEarlierVariable)) {
      return negation;
    }
    Literal comparison = Terms.literal(negation.location(), negation.statement());
    Statement any = new Statement.Any(List.of(List.of(comparison)), false);
    return new Literal(negation.location(), true, any, negation.modifiers());
  }

  private boolean readsEarlierVariable(Term term) {
    return term instanceof Term.Comprehension comprehension
        && !Collections.disjoint(
            names(List.of(Terms.literal(term.location(), new Statement.Test(comprehension)))),
            names(lines));
  }

  private static List<String> names(List<Literal> body) {
    return CheckedVariables.all(body).stream().map(Term.Name::name).toList();
  }

  private Statement statement(Statement statement) {
    if (statement instanceof Statement.Unify unify) {
      Term left = negated ? withoutCalls(unify.left()) : withoutNestedCalls(unify.left());
      Term right = negated ? withoutCalls(unify.right()) : withoutNestedCalls(unify.right());
      return new Statement.Unify(inPlace(left), inPlace(right));
    } else if (statement instanceof Statement.Assign call) {
      return new Statement.Unify(inPlace(withoutNestedCalls(call.value())), operand(call.target()));
    } else if (statement instanceof Statement.Every every) {
      return new Statement.Every(
          every.key(),
          every.value(),
          operand(every.domain()),
          new Flattener(variables, every.body()).lines);
    } else if (statement instanceof Statement.Any any) {
      return new Statement.Any(
          any.bodies().stream().map(body -> new Flattener(variables, body).lines()).toList(),
          any.braced());
    }
    Term term = withoutNestedCalls(((Statement.Test) statement).term());
    if (negated && term instanceof Term.Call call && call.function().equals(List.of("equal"))) {
      return new Statement.Test(
          new Term.Call(
              call.location(), call.function(), Terms.map(call.arguments(), this::inPlace)));
    }
    return new Statement.Test(inPlace(term));
  }

  /** Returns a term made only of constants, variables and collection literals. */
  Term operand(Term term) {
    return withoutRefs(withoutCalls(term));
  }

  private Term withoutCalls(Term term) {
    return term instanceof Term.Call
        ? beforeNegation(() -> moved(inPlace(withoutNestedCalls(term))))
        : withoutNestedCalls(term);
  }

  private Term withoutNestedCalls(Term term) {
    if (term instanceof Term.Ref ref) {
      return new Term.Ref(
          term.location(),
          ref.head() instanceof Term.Name ? ref.head() : beforeNegation(() -> operand(ref.head())),
          Terms.map(ref.path(), movingCalls));
    } else if (term instanceof Term.Call call) {
      return new Term.Call(
          term.location(), call.function(), Terms.map(call.arguments(), movingCalls));
    }
    return Terms.mapCollection(term, movingCalls);
  }

  /** Keeps a ref or call where it is, and moves out the refs and comprehensions inside it. */
  private Term inPlace(Term term) {
    if (term instanceof Term.Ref ref) {
      return new Term.Ref(term.location(), ref.head(), Terms.map(ref.path(), movingRefs));
    } else if (term instanceof Term.Call call) {
      return new Term.Call(
          term.location(), call.function(), Terms.map(call.arguments(), movingRefs));
    }
    return term instanceof Term.Name ? term : withoutRefs(term);
  }

  private Term withoutRefs(Term term) {
    if (term instanceof Term.Comprehension comprehension) {
      Flattener inner = new Flattener(variables, comprehension.body());
      Term key = comprehension.key() == null ? null : inner.operand(comprehension.key());
      Term value = inner.operand(comprehension.value());
      return moved(
          new Term.Comprehension(term.location(), comprehension.kind(), key, value, inner.lines));
    }
    if (term instanceof Term.Ref
        || (term instanceof Term.Name name && CheckedVariables.isRoot(name.name()))) {
      return moved(inPlace(term));
    }
    return Terms.mapCollection(term, movingRefs);
  }

  /** A nested call or a ref's head runs before any negation around it, so it may iterate. */
  private Term beforeNegation(Supplier<Term> flatten) {
    boolean wasNegated = negated;
    negated = false;
    Term result = flatten.get();
    negated = wasNegated;
    return result;
  }

  private Term moved(Term term) {
    Term.Name temporary = variables.temporary(term.location());
    // What leaves a negation must not iterate, and an assignment binds only its target.
    Statement move =
        negated && !unchecked && term instanceof Term.Ref
            ? new Statement.Assign(temporary, term)
            : new Statement.Unify(temporary, term);
    lines.add(new Literal(term.location(), false, move, modifiers));
    return temporary;
  }
}
