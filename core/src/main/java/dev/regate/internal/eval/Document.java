package dev.regate.internal.eval;

import dev.regate.internal.check.DocumentNode;
import dev.regate.internal.problem.Location;
import dev.regate.internal.value.ObjectBuilder;
import dev.regate.internal.value.RegoObject;
import dev.regate.internal.value.RegoSet;
import dev.regate.internal.value.RegoValue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The linked rules at one node under {@code data}. It changes only while it is being linked. */
final class Document implements Callable {
  final DocumentNode.Kind kind;
  final Map<RegoValue, Document> children = new LinkedHashMap<>();
  private final int id;
  private final String conflictMessage;
  private List<LinkedRule> rules = List.of();
  private @Nullable LinkedRule fallback;
  private boolean firstIsEnough;

  Document(DocumentNode node) {
    this.kind = node.kind();
    this.id = node.id();
    this.conflictMessage =
        kind == DocumentNode.Kind.FUNCTION
            ? "functions must not produce multiple outputs for same inputs: " + node
            : "complete rules must not produce multiple outputs: " + node;
  }

  void define(List<LinkedRule> definitions) {
    rules = definitions.stream().filter(rule -> !rule.isDefault()).toList();
    fallback = definitions.stream().filter(LinkedRule::isDefault).findAny().orElse(null);
    // Rules that can only yield one and the same constant cannot conflict.
    Set<Optional<RegoValue>> results =
        rules.stream()
            .flatMap(rule -> rule.branches().stream())
            .map(branch -> Optional.ofNullable(branch.constant()))
            .collect(Collectors.toSet());
    firstIsEnough = results.size() == 1 && !results.contains(Optional.<RegoValue>empty());
  }

  @Override
  public @Nullable RegoValue call(RegoValue[] arguments, Evaluation evaluation, Location site) {
    Collector.Single collector = new Collector.Single(firstIsEnough, conflictMessage);
    runAll(arguments, evaluation, collector);
    if (collector.result == null && fallback != null) {
      fallback.run(arguments, evaluation, collector);
    }
    return collector.result;
  }

  private void runAll(RegoValue[] arguments, Evaluation evaluation, Collector collector) {
    for (int i = 0; i < rules.size(); i++) {
      if (rules.get(i).run(arguments, evaluation, collector)) {
        return;
      }
    }
  }

  /** Returns what the rules at and below this node give. They run once in each world. */
  @SuppressWarnings("ReferenceEquality") // UNDEFINED is a marker, told apart by identity.
  @Nullable RegoValue value(Evaluation evaluation) {
    @Nullable RegoValue[] known = evaluation.world.values();
    RegoValue value = known[id];
    if (value == null) {
      value = compute(evaluation);
      known[id] = value == null ? World.UNDEFINED : value;
    }
    return value == World.UNDEFINED ? null : value;
  }

  private @Nullable RegoValue compute(Evaluation evaluation) {
    return switch (kind) {
      case FUNCTION -> null;
      case COMPLETE -> call(Paths.NONE, evaluation, Location.NONE);
      case SET -> members(evaluation);
      case PARTIAL_OBJECT -> readPartial(Paths.NONE, 0, evaluation);
      case NAMESPACE -> childValues(evaluation);
    };
  }

  private RegoValue members(Evaluation evaluation) {
    Collector.Elements members = new Collector.Elements(true, evaluation);
    runAll(Paths.NONE, evaluation, members);
    return members.result();
  }

  private RegoValue childValues(Evaluation evaluation) {
    ObjectBuilder object = RegoObject.builder();
    children.forEach(
        (key, child) -> {
          RegoValue value =
              evaluation.world.replaced.contains(child) ? null : child.value(evaluation);
          if (value != null) {
            object.put(key, value);
          }
        });
    return object.build();
  }

  /** Reads below a partial object, running only the rules that can reach the path. */
  @Nullable RegoValue readPartial(RegoValue[] path, int from, Evaluation evaluation) {
    if (from < path.length ? children.containsKey(path[from]) : !children.isEmpty()) {
      PartialDocument merged = new PartialDocument();
      contribute(merged, path, from, evaluation);
      return merged.read(path, from);
    }
    @Nullable PartialDocument[] known = evaluation.world.entries();
    PartialDocument own = known[id];
    if (own == null) {
      own = new PartialDocument();
      addOwnEntries(own, evaluation);
      known[id] = own;
    }
    return own.read(path, from);
  }

  private void addOwnEntries(PartialDocument target, Evaluation evaluation) {
    for (LinkedRule rule : rules) {
      rule.run(
          Paths.NONE, evaluation, new Collector.Entries(target, rule.multiValue(), evaluation));
    }
  }

  private void contribute(
      PartialDocument target, RegoValue[] path, int from, Evaluation evaluation) {
    addOwnEntries(target, evaluation);
    children.forEach(
        (key, child) -> {
          if (from >= path.length || key.equals(path[from])) {
            child.contributeAt(target, key, path, from + 1, evaluation);
          }
        });
  }

  private void contributeAt(
      PartialDocument parent, RegoValue key, RegoValue[] path, int from, Evaluation evaluation) {
    Location location = rules.isEmpty() ? Location.NONE : rules.get(0).location();
    if (kind == DocumentNode.Kind.NAMESPACE || kind == DocumentNode.Kind.PARTIAL_OBJECT) {
      contribute(parent.child(key, location), path, from, evaluation);
      return;
    }
    RegoValue value = value(evaluation);
    if (kind == DocumentNode.Kind.SET && value instanceof RegoSet set) {
      parent.child(key, location).members(location).addAll(set.elements());
    } else if (value != null) {
      parent.child(key, location).set(value, location);
    }
  }
}
