package dev.regate.internal.language.eval;

import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Replacement;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoValue;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;

/** What each form of {@code with} does to an environment. */
record WithReplacements(LinkTargets targets)
    implements Replacement.Visitor<WithReplacements.Linked> {
  /** Applies one {@code with} to a new environment. */
  interface Change {
    void apply(Environment environment, RegoValue value);
  }

  /** The value is computed in the outer environment. It is ground, so always defined. */
  record Linked(Expr value, Change change) {}

  List<Linked> link(List<Replacement> replacements) {
    return replacements.stream().map(each -> each.accept(this)).toList();
  }

  @Override
  public Linked visitOfInput(Replacement.OfInput input) {
    List<RegoValue> path = input.path().stream().map(ValuePaths::interned).toList();
    return new Linked(
        input.value(),
        (environment, value) ->
            environment.input = ValuePaths.patch(environment.input, path, value));
  }

  @Override
  public Linked visitOfData(Replacement.OfData data) {
    List<RegoValue> path = data.path();
    Document rules = targets.document(path);
    return new Linked(
        data.value(),
        (environment, value) -> {
          environment.data = ValuePaths.patch(environment.data, path, value);
          environment.replacedPaths = Terms.concat(environment.replacedPaths, List.of(path));
          if (rules != null) {
            environment.replaced = new HashSet<>(environment.replaced);
            environment.replaced.add(rules);
          }
        });
  }

  @Override
  public Linked visitFunctionByValue(Replacement.FunctionByValue replacement) {
    Callee function = targets.callee(replacement.function());
    return new Linked(
        replacement.value(),
        (environment, value) ->
            substitute(environment, function, (arguments, caller, site) -> value));
  }

  @Override
  public Linked visitFunctionByFunction(Replacement.FunctionByFunction replacement) {
    Callee function = targets.callee(replacement.function());
    Callee substitute = targets.callee(replacement.substitute());
    return new Linked(
        new Expr.Constant(RegoNull.NULL),
        (environment, unused) -> substitute(environment, function, substitute));
  }

  private static void substitute(Environment environment, Callee function, Callee substitute) {
    environment.substitutes = new HashMap<>(environment.substitutes);
    environment.substitutes.put(function, substitute);
  }
}
