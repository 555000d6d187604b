package dev.regate.internal.language.types;

import dev.regate.internal.language.check.CheckedVariables;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.Statement;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Orders a body as OPA does before it checks types: a line waits until others have bound what it
 * reads. The order matters, since a variable's first use gives it its type.
 */
public final class LineOrder {
  /** Keeps the time linear. Lines that still wait after this many passes are left out. */
  private static final int MAX_PASSES = 16;

  private final Predicate<String> boundOutside;
  private final Set<String> bound = new HashSet<>();
  private final Set<String> own = new HashSet<>();

  public LineOrder(Predicate<String> boundOutside) {
    this.boundOutside = boundOutside;
  }

  void bind(Term.Name variable) {
    bound.add(variable.name());
  }

  boolean isBound(String variable) {
    return bound.contains(variable) || boundOutside.test(variable);
  }

  /** Visits each line when it is ready. */
  public void visit(List<Literal> body, Consumer<Literal> visitor) {
    for (Literal line : body) {
      addNames(CheckedVariables.direct(line), own);
    }
    List<Literal> waiting = body;
    for (int pass = 0; pass < MAX_PASSES && !waiting.isEmpty(); pass++) {
      List<Literal> stillWaiting = new ArrayList<>();
      for (Literal line : waiting) {
        if (isReady(line)) {
          addNames(CheckedVariables.direct(line), bound);
          visitor.accept(line);
        } else {
          stillWaiting.add(line);
        }
      }
      waiting = stillWaiting;
    }
  }

  private boolean isReady(Literal line) {
    Set<String> outputs = new HashSet<>();
    if (!line.negated()) {
      if (line.statement() instanceof Statement.Test test) {
        addKeys(test.term(), outputs);
      } else if (line.statement() instanceof Statement.Assign assign) {
        addAll(assign.target(), outputs);
      } else if (line.statement() instanceof Statement.Unify unify) {
        addKeys(unify.left(), outputs);
        addKeys(unify.right(), outputs);
        addUnified(unify.left(), unify.right(), outputs);
      }
    }
    for (Term.Name variable : CheckedVariables.all(List.of(line))) {
      String name = variable.name();
      if (own.contains(name) && !outputs.contains(name) && !isBound(name)) {
        return false;
      }
    }
    return true;
  }

  private static void addKeys(Term term, Set<String> outputs) {
    for (Term key : Terms.path(term)) {
      addAll(key, outputs);
    }
  }

  private void addUnified(Term left, Term right, Set<String> outputs) {
    if (isGround(left, outputs)) {
      addPattern(right, outputs);
    } else if (isGround(right, outputs)) {
      addPattern(left, outputs);
    } else if (left instanceof Term.ArrayLiteral a && right instanceof Term.ArrayLiteral b) {
      for (int i = 0; i < Math.min(a.elements().size(), b.elements().size()); i++) {
        addUnified(a.elements().get(i), b.elements().get(i), outputs);
      }
    } else if (left instanceof Term.ObjectLiteral a && right instanceof Term.ObjectLiteral b) {
      Map<RegoValue, Term> others = Locals.constantFields(b);
      Locals.constantFields(a)
          .forEach((key, value) -> addUnified(value, others.getOrDefault(key, value), outputs));
    }
  }

  private boolean isGround(Term term, Set<String> outputs) {
    for (Term.Name variable : CheckedVariables.direct(term)) {
      if (!outputs.contains(variable.name()) && !isBound(variable.name())) {
        return false;
      }
    }
    return true;
  }

  private static void addPattern(Term term, Set<String> outputs) {
    if (!(term instanceof Term.Call || term instanceof Term.Ref)) {
      addAll(term, outputs);
    }
  }

  private static void addAll(Term term, Set<String> outputs) {
    addNames(CheckedVariables.direct(term), outputs);
  }

  private static void addNames(List<Term.Name> variables, Set<String> names) {
    for (Term.Name variable : variables) {
      names.add(variable.name());
    }
  }
}
