package dev.regate.internal.language.plan;

import dev.regate.Value;
import dev.regate.internal.language.builtin.collection.BaseKeys;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.ProviderNames;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoNumber;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Emits the instructions for terms. Each method answers null or false when it needs a variable that
 * has no value yet, and {@link #attempt} then takes back what was emitted.
 */
final class Unifier {
  private final Planner planner;
  private final Bindings bindings;
  private final List<Instruction> out;

  Unifier(Planner planner, Bindings bindings, List<Instruction> out) {
    this.planner = planner;
    this.bindings = bindings;
    this.out = out;
  }

  boolean attempt(BooleanSupplier emit) {
    int mark = bindings.mark();
    int size = out.size();
    if (emit.getAsBoolean()) {
      return true;
    }
    bindings.undoTo(mark);
    out.subList(size, out.size()).clear();
    return false;
  }

  boolean test(Term term) {
    Expr value = value(term);
    return value != null && out.add(new Instruction.NotFalse(value));
  }

  boolean unify(Term left, Term right) {
    return attempt(() -> match(left, value(right)))
        || attempt(() -> match(right, value(left)))
        || attempt(() -> unifyParts(left, right));
  }

  /** Both sides have open variables, as in {@code [x, 1] = [2, y]}. */
  private boolean unifyParts(Term left, Term right) {
    List<Pair> pairs = new ArrayList<>();
    if (!split(left, right, pairs)) {
      return false;
    }
    boolean progress = true;
    while (progress && !pairs.isEmpty()) {
      progress = pairs.removeIf(pair -> unify(pair.left(), pair.right()));
    }
    return pairs.isEmpty();
  }

  private record Pair(Term left, Term right) {}

  private boolean split(Term left, Term right, List<Pair> pairs) {
    List<Term> lefts;
    List<Term> rights;
    if (left instanceof Term.ArrayLiteral a && right instanceof Term.ArrayLiteral b) {
      lefts = a.elements();
      rights = b.elements();
    } else if (left instanceof Term.ObjectLiteral a
        && right instanceof Term.ObjectLiteral b
        && a.keys().size() == b.keys().size()) {
      List<Expr> leftKeys = values(a.keys());
      List<Expr> rightKeys = values(b.keys());
      if (leftKeys == null || rightKeys == null || !rightKeys.containsAll(leftKeys)) {
        return false;
      }
      lefts = a.values();
      rights = leftKeys.stream().map(key -> b.values().get(rightKeys.indexOf(key))).toList();
    } else {
      return false;
    }
    if (lefts.size() != rights.size()) {
      return false;
    }
    for (int i = 0; i < lefts.size(); i++) {
      if (!split(lefts.get(i), rights.get(i), pairs)) {
        pairs.add(new Pair(lefts.get(i), rights.get(i)));
      }
    }
    return true;
  }

  private boolean match(Term pattern, @Nullable Expr value) {
    if (value == null) {
      return false;
    }
    if (!bindings.isGround(pattern)) {
      if (pattern instanceof Term.Name variable) {
        return out.add(new Instruction.Assign(bindings.bind(variable), value));
      } else if (pattern instanceof Term.ArrayLiteral array) {
        List<Expr> indexes =
            IntStream.range(0, array.elements().size())
                .<Expr>mapToObj(i -> new Expr.Constant(RegoNumber.of(i)))
                .toList();
        return matchEntries(Value.Kind.ARRAY, indexes, array.elements(), value);
      } else if (pattern instanceof Term.ObjectLiteral object) {
        List<Expr> keys = values(object.keys());
        return keys != null && matchEntries(Value.Kind.OBJECT, keys, object.values(), value);
      }
    }
    Expr expected = value(pattern);
    return expected != null && out.add(new Instruction.Equal(expected, value));
  }

  private boolean matchEntries(Value.Kind kind, List<Expr> keys, List<Term> patterns, Expr value) {
    int slot = bindings.newSlot();
    out.add(new Instruction.AssignShaped(slot, value, kind, keys.size()));
    for (int i = 0; i < keys.size(); i++) {
      if (!match(patterns.get(i), new Expr.Lookup(new Expr.Slot(slot), List.of(keys.get(i))))) {
        return false;
      }
    }
    return true;
  }

  /** Returns the expression for a term, after emitting a scan for each open key in it. */
  @Nullable Expr value(Term term) {
    if (term instanceof Term.Scalar scalar) {
      return new Expr.Constant(scalar.value());
    } else if (Terms.startsAt(term, "data")) {
      String provider = planner.tree().providers().along(Terms.path(term));
      return provider == null ? document(Terms.path(term)) : provided(provider, term);
    } else if (term instanceof Term.Name name) {
      if (name.name().equals("input")) {
        return new Expr.Input();
      }
      return bindings.isBound(name) ? new Expr.Slot(bindings.slot(name)) : null;
    } else if (term instanceof Term.Ref ref) {
      return follow(value(ref.head()), ref.path());
    } else if (term instanceof Term.Comprehension comprehension) {
      return planner.comprehension(comprehension);
    }
    List<Expr> parts = values(Terms.children(term));
    if (parts == null) {
      return null;
    } else if (term instanceof Term.Call call) {
      Expr result = new Expr.Call(call.location(), call.function(), parts);
      return planner.isRelation(call) ? scan(result, bindings.newSlot()) : result;
    } else if (term instanceof Term.ObjectLiteral object) {
      int size = object.keys().size();
      return Expr.object(parts.subList(0, size), parts.subList(size, 2 * size));
    }
    return Expr.sequence(
        term instanceof Term.SetLiteral ? Value.Kind.SET : Value.Kind.ARRAY, parts);
  }

  @Nullable List<Expr> values(List<Term> terms) {
    List<Expr> values = new ArrayList<>();
    for (Term term : terms) {
      Expr value = value(term);
      if (value == null) {
        return null;
      }
      values.add(value);
    }
    return values;
  }

  /** A provider cannot be scanned, so the line waits until another has given the key a value. */
  private @Nullable Expr provided(String provider, Term reference) {
    List<Term> path = Terms.path(reference);
    if (path.size() < 2 || !bindings.isGround(path.get(1))) {
      planner.openProviderKeys().put(reference.location(), provider);
      return null;
    }
    planner.openProviderKeys().remove(reference.location());
    Expr read =
        new Expr.Call(
            reference.location(),
            List.of(ProviderNames.builtin(provider)),
            List.of(Objects.requireNonNull(value(path.get(1)))));
    return follow(read, path.subList(2, path.size()));
  }

  private @Nullable Expr document(List<Term> path) {
    List<Expr> known = new ArrayList<>();
    for (int i = 0; i < path.size(); i++) {
      Term key = path.get(i);
      if (!bindings.isGround(key)) {
        List<Term> before = path.subList(0, i);
        List<Term> rest = path.subList(i, path.size());
        boolean branches = planner.tree().mayBranchAt(before);
        if (!branches && (leadsIntoRules(before) || !mayConvertAKey(rest))) {
          return follow(new Expr.Document(known), rest);
        }
        // data.x[k].p runs only the rules named p, so it must not build the whole of data.x.
        List<Expr> start = List.copyOf(known);
        Expr keys = branches ? new Expr.DocumentKeys(start) : new Expr.Document(start);
        if (scanMatching(keys, key) == null) {
          return null;
        }
      }
      known.add(Objects.requireNonNull(value(key)));
    }
    return new Expr.Document(known);
  }

  private boolean leadsIntoRules(List<Term> path) {
    DocumentNode node = planner.tree().root();
    for (Term key : path) {
      if (node != null && node.kind() == DocumentNode.Kind.NAMESPACE) {
        node = key instanceof Term.Scalar scalar ? node.children().get(scalar.value()) : null;
      }
    }
    return node != null && node.kind() != DocumentNode.Kind.NAMESPACE;
  }

  /**
   * In {@code data.groups[_].blocked[id]} the number 1 finds the key "1". That holds only along a
   * path from {@code data}, so such a path is read whole for each entry that is scanned.
   */
  private boolean mayConvertAKey(List<Term> keys) {
    Set<String> scanned = new HashSet<>();
    for (Term key : keys) {
      boolean exact =
          key instanceof Term.Scalar scalar
              ? !BaseKeys.isConvertible(scalar.value())
              : key instanceof Term.Name name
                  && !bindings.isGround(key)
                  && scanned.add(name.name());
      if (!exact) {
        return true;
      }
    }
    return false;
  }

  private @Nullable Expr follow(@Nullable Expr start, List<Term> path) {
    Expr current = start;
    for (int i = 0; current != null && i < path.size(); i++) {
      Term key = path.get(i);
      if (bindings.isGround(key)) {
        current = Expr.lookup(current, List.of(Objects.requireNonNull(value(key))));
      } else {
        current = scanMatching(current, key);
      }
    }
    return current;
  }

  private @Nullable Expr scanMatching(Expr collection, Term key) {
    if (key instanceof Term.Name variable) {
      return scan(collection, bindings.bind(variable));
    }
    int keySlot = bindings.newSlot();
    Expr element = scan(collection, keySlot);
    return match(key, new Expr.Slot(keySlot)) ? element : null;
  }

  private Expr scan(Expr collection, int keySlot) {
    int valueSlot = bindings.newSlot();
    out.add(new Instruction.Scan(collection, keySlot, valueSlot, null));
    return new Expr.Slot(valueSlot);
  }
}
