package dev.regate.internal.language.check;

import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.Statement;
import dev.regate.internal.language.syntax.SyntaxChildren;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoString;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Walks the syntax tree. */
public final class Terms {
  private Terms() {}

  /** Returns the terms directly inside a term. A comprehension and a template have none. */
  public static List<Term> children(Term term) {
    return term instanceof Term.Comprehension ? List.of() : SyntaxChildren.terms(term);
  }

  /** Rebuilds a collection literal from changed parts, and returns any other term as it is. */
  static Term mapCollection(Term term, UnaryOperator<Term> change) {
    if (term instanceof Term.ArrayLiteral array) {
      return new Term.ArrayLiteral(term.location(), map(array.elements(), change));
    } else if (term instanceof Term.SetLiteral set) {
      return new Term.SetLiteral(term.location(), map(set.elements(), change));
    } else if (term instanceof Term.ObjectLiteral object) {
      return new Term.ObjectLiteral(
          term.location(), map(object.keys(), change), map(object.values(), change));
    }
    return term;
  }

  /** A loop, because a stream would spend many stack frames on each level of nesting. */
  public static <T> List<T> map(List<Term> terms, Function<Term, T> change) {
    List<T> changed = new ArrayList<>(terms.size());
    for (Term term : terms) {
      changed.add(change.apply(term));
    }
    return changed;
  }

  public static <T> List<T> concat(List<? extends T> first, List<? extends T> second) {
    List<T> both = new ArrayList<>(first.size() + second.size());
    both.addAll(first);
    both.addAll(second);
    return both;
  }

  /** Returns {@code head[path]}, which is the head itself if the path is empty. */
  static Term ref(Location location, Term head, List<Term> path) {
    if (path.isEmpty()) {
      return head;
    }
    return head instanceof Term.Ref ref
        ? new Term.Ref(location, ref.head(), concat(ref.path(), path))
        : new Term.Ref(location, head, path);
  }

  /** Returns {@code [a, b]} for {@code a.b}, or null for a term that is not such a name. */
  static @Nullable List<String> dottedName(Term term) {
    List<Term> parts = term instanceof Term.Ref ? children(term) : List.of(term);
    if (!(parts.get(0) instanceof Term.Name first)) {
      return null;
    }
    List<String> name = new ArrayList<>(List.of(first.name()));
    for (Term part : parts.subList(1, parts.size())) {
      if (!(part instanceof Term.Scalar key && key.value() instanceof RegoString text)) {
        return null;
      }
      name.add(text.asString());
    }
    return name;
  }

  /** Returns the term for a dotted name. */
  static Term named(Location location, List<String> name) {
    List<Term> path = new ArrayList<>();
    for (int i = 1; i < name.size(); i++) {
      path.add(new Term.Scalar(location, RegoString.of(name.get(i))));
    }
    return ref(location, new Term.Name(location, name.get(0)), path);
  }

  /** Returns the keys after a ref's head. Any other term has none. */
  public static List<Term> path(Term term) {
    return term instanceof Term.Ref ref ? ref.path() : List.of();
  }

  /** Returns whether a term is the given name, or a ref into it. */
  public static boolean startsAt(Term term, String root) {
    return (term instanceof Term.Ref ref ? ref.head() : term) instanceof Term.Name name
        && name.name().equals(root);
  }

  static Literal literal(Location location, Statement statement) {
    return new Literal(location, false, statement, List.of());
  }
}
