package dev.regate.internal.language.abstraction;

import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Replacement;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What rules see and have computed so far. Each {@code with} makes a new one. */
final class Scope {
  /** A rule, or one key of it. */
  record Read(DocumentNode node, @Nullable String key) {}

  final boolean isOutermost;
  final Map<Read, ValueSet> known = new HashMap<>();
  final Set<DocumentNode> replaced = new HashSet<>();
  final List<List<RegoValue>> replacedPaths = new ArrayList<>();

  /** By a function's name, the name of another. */
  final Map<List<String>, List<String>> substitutes = new HashMap<>();

  /** By a function's name, what it gives instead. */
  final Map<List<String>, ValueSet> results = new HashMap<>();

  ValueSet input;
  ValueSet data;

  Scope(ValueSet input, ValueSet data) {
    this.isOutermost = true;
    this.input = input;
    this.data = data;
  }

  /** Sees the documents that the outer scope sees, and the real functions. */
  Scope(Scope outer) {
    this.isOutermost = false;
    this.input = outer.input;
    this.data = outer.data;
    replaced.addAll(outer.replaced);
    replacedPaths.addAll(outer.replacedPaths);
  }

  /** Returns the scope inside a {@code with}, whose values are computed in this one. */
  Scope with(List<Replacement> replacements, RuleTree tree, Function<Expr, ValueSet> values) {
    Scope inner = new Scope(this);
    inner.substitutes.putAll(substitutes);
    inner.results.putAll(results);
    Replacement.Visitor<Scope> replace =
        new Replacement.Visitor<>() {
          @Override
          public Scope visitOfInput(Replacement.OfInput part) {
            inner.input = Contents.patch(inner.input, part.path(), values.apply(part.value()));
            return inner;
          }

          @Override
          public Scope visitOfData(Replacement.OfData part) {
            inner.data = Contents.patch(inner.data, part.path(), values.apply(part.value()));
            inner.replacedPaths.add(part.path());
            Optional.ofNullable(tree.find(part.path())).ifPresent(inner.replaced::add);
            return inner;
          }

          @Override
          public Scope visitFunctionByValue(Replacement.FunctionByValue mock) {
            inner.substitutes.remove(mock.function());
            inner.results.put(mock.function(), values.apply(mock.value()));
            return inner;
          }

          @Override
          public Scope visitFunctionByFunction(Replacement.FunctionByFunction mock) {
            inner.results.remove(mock.function());
            inner.substitutes.put(mock.function(), mock.substitute());
            return inner;
          }
        };
    replacements.forEach(replacement -> replacement.accept(replace));
    return inner;
  }
}
