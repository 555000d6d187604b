package dev.regate.internal.language.check;

import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.Statement;
import dev.regate.internal.language.syntax.Term;
import java.util.ArrayList;
import java.util.List;

/**
 * The variables of checked code. A declared variable or a wildcard is renamed {@code name#n}, so
 * that equal names mean the same variable, and a temporary is {@code #n}.
 */
public final class CheckedVariables {
  private int count;

  Term.Name fresh(Location location, String writtenName) {
    return new Term.Name(location, writtenName + "#" + count++);
  }

  Term.Name temporary(Location location) {
    return fresh(location, "");
  }

  /** Returns the name that the author wrote, which is empty for a temporary. */
  public static String writtenName(String variable) {
    int mark = variable.indexOf('#');
    return mark < 0 ? variable : variable.substring(0, mark);
  }

  static boolean isRoot(String name) {
    return name.equals("input") || name.equals("data");
  }

  /** Returns the variables of a flattened line, less those only in the bodies nested in it. */
  public static List<Term.Name> direct(Literal literal) {
    List<Term.Name> found = new ArrayList<>();
    collect(literal, false, found);
    return found;
  }

  /** Returns the variables of a term, less those only in the bodies nested in it. */
  public static List<Term.Name> direct(Term term) {
    if (term instanceof Term.Scalar) {
      return List.of();
    } else if (term instanceof Term.Name name) {
      return isRoot(name.name()) ? List.of() : List.of(name);
    }
    List<Term.Name> found = new ArrayList<>();
    collect(term, false, found);
    return found;
  }

  /** Returns the variables of a flattened body at every depth. */
  public static List<Term.Name> all(List<Literal> body) {
    List<Term.Name> found = new ArrayList<>();
    for (Literal literal : body) {
      collect(literal, true, found);
    }
    return found;
  }

  private static void collect(Literal literal, boolean deep, List<Term.Name> found) {
    if (literal.statement() instanceof Statement.Test test) {
      collect(test.term(), deep, found);
    } else if (literal.statement() instanceof Statement.Unify unify) {
      collect(unify.left(), deep, found);
      collect(unify.right(), deep, found);
    } else if (literal.statement() instanceof Statement.Assign assign) {
      collect(assign.target(), deep, found);
      collect(assign.value(), deep, found);
    } else if (literal.statement() instanceof Statement.Every every) {
      collect(every.domain(), deep, found);
      if (deep) {
        found.addAll(all(every.body()));
      }
    } else if (deep && literal.statement() instanceof Statement.Any any) {
      any.bodies().forEach(body -> found.addAll(all(body)));
    } else if (literal.statement() instanceof Statement.Any any && !any.braced()) {
      // Without braces an operand has no variables of its own, except those that have no name.
      List<Term.Name> used = new ArrayList<>();
      any.bodies().forEach(body -> body.forEach(operand -> collect(operand, false, used)));
      used.removeIf(
          variable -> variable.name().startsWith("#") || variable.name().startsWith("_#"));
      found.addAll(used);
    }
    for (Literal.With with : literal.modifiers()) {
      collect(with.value(), deep, found);
    }
  }

  private static void collect(Term term, boolean deep, List<Term.Name> found) {
    if (term instanceof Term.Name name && !isRoot(name.name())) {
      found.add(name);
    } else if (deep && term instanceof Term.Comprehension comprehension) {
      found.addAll(all(comprehension.body()));
      collect(comprehension.value(), true, found);
      if (comprehension.key() != null) {
        collect(comprehension.key(), true, found);
      }
    }
    if (term instanceof Term.Ref ref) {
      // The commonest term, whose list of children would have to be made.
      collect(ref.head(), deep, found);
      collectAll(ref.path(), deep, found);
    } else {
      collectAll(Terms.children(term), deep, found);
    }
  }

  private static void collectAll(List<Term> terms, boolean deep, List<Term.Name> found) {
    for (int i = 0; i < terms.size(); i++) {
      collect(terms.get(i), deep, found);
    }
  }
}
