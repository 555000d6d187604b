package dev.regate.internal.language.abstraction;

import dev.regate.Value;
import dev.regate.internal.language.abstraction.AbstractValue.Entry;
import dev.regate.internal.language.abstraction.AbstractValue.Fields;
import dev.regate.internal.language.abstraction.AbstractValue.Known;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.eval.ExpressionLinker;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.PlannedDocument;
import dev.regate.internal.language.plan.PlannedRule;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads rules and data, and calls functions, for one evaluation. */
final class Documents {
  final Failures failures = new Failures();
  final Solutions solutions = new Solutions(failures);
  private final AbstractProgram program;
  private final ExpressionLinker.SharedEvaluation evaluation;
  private final BuiltinCalls builtins;

  Documents(
      AbstractProgram program, ExpressionLinker.SharedEvaluation evaluation, boolean clockIsKnown) {
    this.program = program;
    this.evaluation = evaluation;
    this.builtins = new BuiltinCalls(program, evaluation, failures, clockIsKnown);
  }

  RuleTree tree() {
    return program.tree;
  }

  /** Counts a step that keeps so many elements against the engine's limits. */
  void count(int elements) {
    evaluation.count(elements);
  }

  /** With {@code keysOnly} it answers for {@link Expr.DocumentKeys}. */
  ValueSet read(List<ValueSet> path, boolean keysOnly, Scope scope) {
    return read(tree().root(), scope.data, path, keysOnly, scope, stepAlong(path, scope));
  }

  /** No key is converted on a path into what a {@code with} has put in place. */
  private static BinaryOperator<ValueSet> stepAlong(List<ValueSet> path, Scope scope) {
    BinaryOperator<ValueSet> step = Contents::stored;
    for (List<RegoValue> target : scope.replacedPaths) {
      boolean possible = target.size() <= path.size();
      boolean certain = possible;
      for (int i = 0; possible && i < target.size(); i++) {
        RegoValue key = path.get(i).exact();
        certain &= target.get(i).equals(key);
        possible = key == null || target.get(i).equals(key);
      }
      if (certain) {
        return Contents::lookup;
      } else if (possible) {
        step =
            (from, key) ->
                Contents.stored(from, key).union(Contents.lookup(from, key), References.of(path));
      }
    }
    return step;
  }

  private ValueSet read(
      @Nullable DocumentNode node,
      ValueSet base,
      List<ValueSet> path,
      boolean keysOnly,
      Scope scope,
      BinaryOperator<ValueSet> step) {
    if (node == null || scope.replaced.contains(node)) {
      return follow(base, path, step);
    } else if (node.kind() != DocumentNode.Kind.NAMESPACE) {
      return rules(node, path, scope);
    } else if (path.isEmpty()) {
      return keysOnly ? keys(node, base) : namespace(node, base, scope);
    }
    List<ValueSet> rest = path.subList(1, path.size());
    return path.get(0)
        .map(
            key -> {
              ValueSet stored = step.apply(base, ValueSet.of(key));
              if (key instanceof Known known) {
                return read(
                    node.children().get(known.value()), stored, rest, keysOnly, scope, step);
              }
              ValueSet any = read(null, stored, rest, keysOnly, scope, step);
              for (Map.Entry<RegoValue, DocumentNode> child : node.children().entrySet()) {
                ValueSet below = step.apply(base, ValueSet.of(child.getKey()));
                any =
                    any.union(
                        read(child.getValue(), below, rest, keysOnly, scope, step),
                        key.references());
              }
              return any;
            });
  }

  private static ValueSet follow(
      ValueSet start, List<ValueSet> path, BinaryOperator<ValueSet> step) {
    ValueSet value = start;
    for (ValueSet key : path) {
      value = step.apply(value, key);
    }
    return value;
  }

  private static ValueSet keys(DocumentNode node, ValueSet base) {
    return base.orElse(ValueSet.of(RegoObject.empty()))
        .map(
            stored -> {
              List<Solutions.Solution> keys = new ArrayList<>();
              for (RegoValue key : node.children().keySet()) {
                keys.add(new Solutions.Solution(List.of(), ValueSet.of(key), true, Truth.TRUE));
              }
              for (Entry entry : Contents.entries(stored)) {
                keys.add(new Solutions.Solution(List.of(), entry.key(), true, entry.occurs()));
              }
              return ValueSet.of(Solutions.set(keys));
            });
  }

  private ValueSet namespace(DocumentNode node, ValueSet base, Scope scope) {
    ValueSet stored = base.orElse(ValueSet.of(RegoObject.empty()));
    SortedMap<RegoValue, ValueSet> children = new TreeMap<>();
    node.children()
        .forEach(
            (key, child) -> {
              ValueSet below = Contents.lookup(stored, ValueSet.of(key));
              ValueSet value = read(child, below, List.of(), false, scope, Contents::stored);
              boolean overlaps =
                  !below.isUndefined()
                      && child.kind() != DocumentNode.Kind.NAMESPACE
                      && !scope.replaced.contains(child);
              children.put(
                  key, overlaps ? ValueSet.anything(References.of(List.of(below, value))) : value);
            });
    return stored.map(
        object -> {
          if (object.kind() != Value.Kind.OBJECT) {
            return object.kind() == null
                ? ValueSet.anything(
                    References.union(object.references(), References.of(children.values())))
                : ValueSet.of(object);
          }
          Fields fields = Contents.asFields(object);
          SortedMap<RegoValue, ValueSet> merged = new TreeMap<>(fields.named());
          merged.putAll(children);
          return ValueSet.of(Fields.of(merged, fields.rest()));
        });
  }

  private ValueSet rules(DocumentNode node, List<ValueSet> path, Scope scope) {
    if (node.kind() == DocumentNode.Kind.FUNCTION) {
      return ValueSet.UNDEFINED;
    }
    PlannedDocument plan = program.plan(node);
    if (plan.readsItself() || !node.children().isEmpty()) {
      // The parts of such an object depend on each other, and on the order of reading them.
      Set<String> name = Set.of(node.toString());
      failures.add(name);
      return ValueSet.anything(name);
    } else if (path.isEmpty() || node.kind() == DocumentNode.Kind.COMPLETE) {
      ValueSet whole = remembered(node, null, scope, () -> whole(node, plan, scope));
      return follow(whole, path, Contents::lookup);
    }
    ValueSet key = path.get(0);
    Supplier<ValueSet> entry =
        () ->
            solutions.entry(
                all(plan.byKey(), List.of(key), scope).stream()
                    .map(Solutions.Solution::below)
                    .toList());
    return follow(
        key.exact() == null ? entry.get() : remembered(node, key.exact().toString(), scope, entry),
        path.subList(1, path.size()),
        Contents::lookup);
  }

  private static ValueSet remembered(
      DocumentNode node, @Nullable String key, Scope scope, Supplier<ValueSet> compute) {
    Scope.Read read = new Scope.Read(node, key);
    ValueSet value = scope.known.get(read);
    if (value == null) {
      value = compute.get();
      scope.known.put(read, value);
    }
    return value;
  }

  private ValueSet whole(DocumentNode node, PlannedDocument plan, Scope scope) {
    if (scope.isOutermost && plan.is(PlannedDocument.Trait.DATA_ONLY)) {
      // The engine keeps such a value for as long as the data stays the same.
      return failures.attempt(
          () -> program.linked(node).evaluate(new RegoValue[0], evaluation),
          ValueSet.UNDEFINED,
          References.NONE);
    } else if (node.kind() == DocumentNode.Kind.COMPLETE) {
      return single(plan, List.of(), scope);
    }
    List<Solutions.Solution> found = all(plan.rules(), List.of(), scope);
    return ValueSet.of(
        node.kind() == DocumentNode.Kind.SET ? Solutions.set(found) : solutions.object(found));
  }

  /** Returns the solutions of the rules of a set or an object. */
  private List<Solutions.Solution> all(
      List<PlannedRule> rules, List<ValueSet> arguments, Scope scope) {
    List<Solutions.Solution> all = new ArrayList<>();
    for (PlannedRule rule : rules) {
      Truth reached = Truth.TRUE;
      for (int i = 0; i < rule.branches().size() && !reached.isFalse(); i++) {
        Truth before = reached;
        for (Solutions.Solution each :
            branch(rule.branches().get(i), rule.multiValue(), false, arguments, scope)) {
          all.add(
              new Solutions.Solution(
                  each.keys(), each.value(), each.member(), before.and(each.occurs())));
          reached = reached.and(each.occurs().not());
        }
      }
    }
    return all;
  }

  private ValueSet single(PlannedDocument plan, List<ValueSet> arguments, Scope scope) {
    boolean firstIsEnough = plan.is(PlannedDocument.Trait.FIRST_IS_ENOUGH);
    boolean stops = firstIsEnough && !plan.is(PlannedDocument.Trait.ORDER_VARIES);
    ValueSet result = ValueSet.UNDEFINED;
    for (PlannedRule rule : plan.rules()) {
      result = solutions.agreed(result, definition(rule, firstIsEnough, arguments, scope));
      if (stops && !result.mayBeUndefined()) {
        break;
      }
    }
    PlannedRule fallback = plan.fallback();
    return fallback == null || !result.mayBeUndefined()
        ? result
        : result.orElse(definition(fallback, false, arguments, scope));
  }

  private ValueSet definition(
      PlannedRule rule, boolean firstIsEnough, List<ValueSet> arguments, Scope scope) {
    ValueSet value = ValueSet.UNDEFINED;
    for (int i = 0; i < rule.branches().size() && value.mayBeUndefined(); i++) {
      value =
          value.orElse(
              solutions.single(
                  branch(rule.branches().get(i), false, firstIsEnough, arguments, scope)));
    }
    return value;
  }

  private List<Solutions.Solution> branch(
      Procedure procedure,
      boolean member,
      boolean firstIsEnough,
      List<ValueSet> arguments,
      Scope scope) {
    List<Solutions.Solution> found = new ArrayList<>();
    new Body(this, arguments.toArray(new ValueSet[procedure.slotCount()]))
        .collect(procedure.block(), scope, member, firstIsEnough, found);
    return found;
  }

  /** The arguments must be defined. */
  ValueSet call(Expr.Call call, List<ValueSet> arguments, Scope scope) {
    ValueSet mocked = scope.results.get(call.function());
    if (mocked != null) {
      return mocked;
    }
    List<String> substitute = scope.substitutes.get(call.function());
    List<String> name = substitute == null ? call.function() : substitute;
    DocumentNode node = tree().named(name);
    return node == null
        ? builtins.call(name.get(0), arguments, substitute == null ? call : null)
        : single(program.plan(node), arguments, substitute == null ? scope : new Scope(scope));
  }
}
