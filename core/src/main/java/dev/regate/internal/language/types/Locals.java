package dev.regate.internal.language.types;

import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The types of one body's variables. A variable takes its type from its first use, which for a
 * function's parameter may be as an operand. What a nested body learns stays inside it.
 */
final class Locals {
  private final @Nullable Locals outer;
  private final Map<String, Type> types = new HashMap<>();

  /** Whether {@code []} and <code>{}</code> are known to be empty, or may hold anything. */
  private final boolean typesEmptyLiterals;

  Locals(@Nullable Locals outer, boolean typesEmptyLiterals) {
    this.typesEmptyLiterals = typesEmptyLiterals;
    this.outer = outer;
  }

  private @Nullable Type find(String variable) {
    Type type = null;
    for (Locals scope = this; type == null && scope != null; scope = scope.outer) {
      type = scope.types.get(variable);
    }
    return type;
  }

  boolean isUntyped(Term term) {
    if (term instanceof Term.Name name) {
      return find(name.name()) == null;
    }
    for (Term child : Terms.children(term)) {
      if (isUntyped(child)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the type of a constant, variable or collection literal. */
  Type typeOf(Term term) {
    if (term instanceof Term.Scalar scalar) {
      return Types.of(scalar.value());
    } else if (term instanceof Term.Name name) {
      return Objects.requireNonNullElse(find(name.name()), Type.ANY);
    } else if (term instanceof Term.ArrayLiteral array) {
      return array.elements().isEmpty() && !typesEmptyLiterals
          ? Type.ARRAY
          : Types.bounded(new Type.ArrayOf(Terms.map(array.elements(), this::typeOf), null));
    } else if (term instanceof Term.SetLiteral set) {
      return Types.bounded(new Type.SetOf(Types.union(Terms.map(set.elements(), this::typeOf))));
    }
    return term instanceof Term.ObjectLiteral object ? typeOfObject(object) : Type.ANY;
  }

  private Type typeOfObject(Term.ObjectLiteral object) {
    Map<RegoValue, Type> fields = new TreeMap<>();
    List<Type> otherKeys = new ArrayList<>();
    List<Type> otherValues = new ArrayList<>();
    for (int i = 0; i < object.keys().size(); i++) {
      Type value = typeOf(object.values().get(i));
      if (object.keys().get(i) instanceof Term.Scalar key) {
        fields.merge(key.value(), value, (a, b) -> Types.union(List.of(a, b)));
      } else {
        otherKeys.add(typeOf(object.keys().get(i)));
        otherValues.add(value);
      }
    }
    Type.Entry rest =
        otherKeys.isEmpty() && (typesEmptyLiterals || !fields.isEmpty())
            ? null
            : new Type.Entry(Types.union(otherKeys), Types.union(otherValues));
    return Types.bounded(new Type.ObjectOf(fields, rest));
  }

  /** Returns whether two terms may be equal, and gives their variables the types that follow. */
  boolean unify(Term left, Term right) {
    if (!isUntyped(left)) {
      return unify(right, typeOf(left));
    } else if (!isUntyped(right)) {
      return unify(left, typeOf(right));
    } else if (left instanceof Term.ArrayLiteral a && right instanceof Term.ArrayLiteral b) {
      boolean matches = a.elements().size() == b.elements().size();
      for (int i = 0; matches && i < a.elements().size(); i++) {
        matches = unify(a.elements().get(i), b.elements().get(i));
      }
      return matches;
    } else if (left instanceof Term.ObjectLiteral a && right instanceof Term.ObjectLiteral b) {
      return unifyFields(a, b);
    } else if (left instanceof Term.Name) {
      return fit(right, Type.ANY) && fit(left, typeOf(right));
    }
    return fit(left, Type.ANY) && fit(right, typeOf(left));
  }

  boolean unify(Term term, Type type) {
    return isUntyped(term) ? fit(term, type) : Types.overlap(typeOf(term), type);
  }

  private boolean unifyFields(Term.ObjectLiteral a, Term.ObjectLiteral b) {
    Map<RegoValue, Term> others = constantFields(b);
    for (Map.Entry<RegoValue, Term> field : constantFields(a).entrySet()) {
      Term other = others.get(field.getKey());
      if (other != null && !unify(field.getValue(), other)) {
        return false;
      }
    }
    return true;
  }

  static Map<RegoValue, Term> constantFields(Term.ObjectLiteral object) {
    Map<RegoValue, Term> fields = new TreeMap<>();
    for (int i = 0; i < object.keys().size(); i++) {
      if (object.keys().get(i) instanceof Term.Scalar key) {
        fields.put(key.value(), object.values().get(i));
      }
    }
    return fields;
  }

  /** Returns whether a term may have a type, and gives its variables the types that follow. */
  boolean fit(Term term, Type wanted) {
    return fit(term, wanted, false);
  }

  /**
   * Where a literal meets a choice of types, OPA widens the variables in it to each alternative
   * instead of testing them: {@code concat(",", [n])} compiles for a number.
   */
  private boolean fit(Term term, @Nullable Type wanted, boolean widen) {
    if (wanted == null) {
      return false;
    } else if (term instanceof Term.Name name) {
      Type known = find(name.name());
      if (known != null && !widen) {
        return Types.overlap(known, wanted);
      }
      types.put(name.name(), known == null ? wanted : Types.union(List.of(known, wanted)));
      return true;
    } else if (term instanceof Term.Scalar) {
      return Types.overlap(typeOf(term), wanted);
    } else if (wanted instanceof Type.Any) {
      return fitAll(Terms.children(term), wanted, true);
    }
    boolean fits = false;
    for (Type alternative : Types.alternatives(wanted)) {
      fits |= fitCollection(term, alternative, widen || wanted instanceof Type.Union);
    }
    return fits;
  }

  private boolean fitCollection(Term term, Type wanted, boolean widen) {
    if (term instanceof Term.SetLiteral literal && wanted instanceof Type.SetOf set) {
      return fitAll(literal.elements(), set.member(), widen);
    } else if (term instanceof Term.ArrayLiteral literal && wanted instanceof Type.ArrayOf array) {
      boolean fits = array.rest() != null || literal.elements().size() == array.first().size();
      for (int i = 0; fits && i < literal.elements().size(); i++) {
        fits = fit(literal.elements().get(i), array.at(i), widen);
      }
      return fits;
    } else if (term instanceof Term.ObjectLiteral literal && wanted instanceof Type.ObjectOf) {
      boolean fits = true;
      for (int i = 0; fits && i < literal.keys().size(); i++) {
        Type value =
            literal.keys().get(i) instanceof Term.Scalar key
                ? Types.select(wanted, key.value())
                : Type.ANY;
        fits = fit(literal.values().get(i), value, widen);
      }
      return fits && fitAll(literal.keys(), Type.ANY, false);
    }
    return false;
  }

  private boolean fitAll(List<Term> terms, Type wanted, boolean widen) {
    boolean fits = true;
    for (Term term : terms) {
      fits &= fit(term, wanted, widen);
    }
    return fits;
  }
}
