package dev.regate.internal.language.syntax;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What each piece of syntax holds, for code that treats all kinds alike. */
public final class SyntaxChildren {
  private SyntaxChildren() {}

  /** Returns the terms of a line and of its {@code with}, less those in the bodies nested in it. */
  public static List<Term> terms(Literal literal) {
    List<Term> terms = new ArrayList<>();
    Statement statement = literal.statement();
    if (statement instanceof Statement.Test test) {
      add(terms, test.term());
    } else if (statement instanceof Statement.Unify unify) {
      add(terms, unify.left(), unify.right());
    } else if (statement instanceof Statement.Assign assign) {
      add(terms, assign.target(), assign.value());
    } else if (statement instanceof Statement.SomeIn some) {
      add(terms, some.key(), some.value(), some.collection());
    } else if (statement instanceof Statement.Every every) {
      add(terms, every.domain());
    }
    for (Literal.With with : literal.modifiers()) {
      add(terms, with.target(), with.value());
    }
    return terms;
  }

  /** Returns the terms directly inside a term, less those in its {@link #body}. */
  public static List<Term> terms(Term term) {
    if (term instanceof Term.Scalar || term instanceof Term.Name) {
      return List.of();
    }
    List<Term> terms = new ArrayList<>();
    if (term instanceof Term.Ref ref) {
      terms.add(ref.head());
      terms.addAll(ref.path());
    } else if (term instanceof Term.ObjectLiteral object) {
      terms.addAll(object.keys());
      terms.addAll(object.values());
    } else if (term instanceof Term.Comprehension comprehension) {
      add(terms, comprehension.key(), comprehension.value());
    } else if (term instanceof Term.ArrayLiteral array) {
      return array.elements();
    } else if (term instanceof Term.SetLiteral set) {
      return set.elements();
    } else if (term instanceof Term.Call call) {
      return call.arguments();
    } else if (term instanceof Term.Infix infix) {
      return infix.operands();
    }
    return terms;
  }

  public static List<List<Literal>> bodies(Statement statement) {
    if (statement instanceof Statement.Every every) {
      return List.of(every.body());
    }
    return statement instanceof Statement.Any any ? any.bodies() : List.of();
  }

  /** Returns the body of a comprehension or the parts of a template. Other terms have neither. */
  public static List<Literal> body(Term term) {
    if (term instanceof Term.Comprehension comprehension) {
      return comprehension.body();
    }
    return term instanceof Term.Template template ? template.parts() : List.of();
  }

  private static void add(List<Term> terms, @Nullable Term... more) {
    for (Term term : more) {
      if (term != null) {
        terms.add(term);
      }
    }
  }
}
