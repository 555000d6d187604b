package dev.regate.internal.language.eval;

import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.plan.PlannedDocument;
import dev.regate.internal.language.plan.Reads;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoValue;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The linked rules at one node under {@code data}. */
final class Document implements Callee {
  /** What one environment knows of a set or a partial object: all of it, or some keys. */
  static final class Entries {
    private final PartialDocument found = new PartialDocument();
    private final @Nullable Set<RegoValue> asked;

    private Entries(boolean whole) {
      this.asked = whole ? null : new TreeSet<>();
    }
  }

  final DocumentNode.Kind kind;
  final Map<RegoValue, Document> children = new LinkedHashMap<>();
  private final DocumentNode node;
  private final int id;

  // These change only while the document is being linked.
  private RuleSet rules = RuleSet.EMPTY;
  private RuleSet byKey = RuleSet.EMPTY;
  private @Nullable LinkedRule fallback;
  private boolean firstIsEnough;
  private boolean mayStopEarly;
  private boolean readsItself;

  /** Null unless the value depends on the base data alone. */
  private @Nullable Keeper<RegoValue> keeper;

  /** As {@link #keeper}, for the entries of a set or a partial object that are read by key. */
  private @Nullable KeyedKeeper entryKeeper;

  /** Null unless the value depends on nothing but parts of the input and of the base data. */
  private @Nullable ReadParts readParts;

  // Racy but safe: every thread computes the same set, whose elements are a final field.
  private @Nullable RegoSet childKeys;

  /** The ID is the place of the document's value in an environment. */
  Document(DocumentNode node, int id) {
    this.kind = node.kind();
    this.node = node;
    this.id = id;
  }

  void define(
      PlannedDocument plan, RuleSet whole, RuleSet keyed, @Nullable LinkedRule defaultRule) {
    rules = whole;
    byKey = keyed;
    fallback = defaultRule;
    firstIsEnough = plan.is(PlannedDocument.Trait.FIRST_IS_ENOUGH);
    mayStopEarly = plan.is(PlannedDocument.Trait.MAY_STOP_EARLY);
    readsItself = plan.readsItself();
    Reads reads = plan.reads();
    if (reads != null && plan.is(PlannedDocument.Trait.DATA_ONLY)) {
      keeper = new Keeper<>(reads);
      entryKeeper = hasKeys() ? new KeyedKeeper(reads, false) : null;
    } else if (reads != null) {
      readParts = new ReadParts(reads);
    }
  }

  @Override
  public @Nullable RegoValue call(RegoValue[] arguments, Evaluation evaluation, Location site) {
    Collector.Single collector = new Collector.Single(firstIsEnough, node);
    try {
      rules.run(arguments, evaluation, collector);
    } catch (EvaluationException e) {
      if (!hadStoppedInOpa(e, arguments, evaluation, collector)) {
        throw e;
      }
    }
    if (collector.yields == 0 && fallback != null) {
      fallback.run(arguments, evaluation, collector);
    }
    return collector.result();
  }

  /** OPA stops at the first value also where only the rules that it skips have other values. */
  private boolean hadStoppedInOpa(
      EvaluationException error, RegoValue[] arguments, Evaluation evaluation, Collector found) {
    return mayStopEarly
        && found.yields > 0
        && error.isOfTheRules()
        && rules.allowOnly(found.result(), arguments, evaluation);
  }

  /** Returns what the rules at and below this node give. They run once in each environment. */
  @SuppressWarnings("ReferenceEquality") // UNDEFINED is a marker, told apart by identity.
  @Nullable RegoValue value(Evaluation evaluation) {
    Environment environment = evaluation.environment;
    RegoValue value = environment.known(id);
    if (value == null) {
      value = isAsOutside(evaluation) ? valueOutside(evaluation) : unremembered(evaluation);
      if (!mayBeIncomplete(evaluation)) {
        environment.remember(id, value == null ? Environment.UNDEFINED : value);
      }
    }
    return value == Environment.UNDEFINED ? null : value;
  }

  /** Returns whether a {@code with} is in force that has replaced nothing that the rules read. */
  private boolean isAsOutside(Evaluation evaluation) {
    Environment outer = evaluation.environment.outer;
    return outer != null
        && readParts != null
        && evaluation.neededRules == null
        && readParts.areTheSame(evaluation.environment, outer);
  }

  private @Nullable RegoValue valueOutside(Evaluation evaluation) {
    Environment inner = evaluation.environment;
    evaluation.environment = Objects.requireNonNull(inner.outer);
    try {
      return value(evaluation);
    } finally {
      evaluation.environment = inner;
    }
  }

  /**
   * Returns whether this set has the element. Only the first question of an evaluation is answered
   * by a search, since it is cheaper to build the set than to search again and again.
   */
  RegoBoolean contains(RegoValue element, boolean mayStop, Evaluation evaluation) {
    if (evaluation.environment.known(id) != null || !evaluation.isFirstSearch(id)) {
      return RegoBoolean.of(value(evaluation) instanceof RegoSet set && set.contains(element));
    }
    Collector.Search search = new Collector.Search(element, mayStop);
    rules.run(ValuePaths.NONE, evaluation, search);
    return search.result();
  }

  /** A rule that leads back to its own object sees only the parts of objects that it needs. */
  private boolean mayBeIncomplete(Evaluation evaluation) {
    Set<Location> needed = evaluation.neededRules;
    return needed != null
        && (kind == DocumentNode.Kind.PARTIAL_OBJECT || !needed.contains(rules.location()));
  }

  /** As {@link #value}, for a caller that is the only one to ask. */
  @SuppressWarnings("ReferenceEquality") // UNDEFINED is a marker, told apart by identity.
  @Nullable RegoValue unremembered(Evaluation evaluation) {
    Keeper<RegoValue> lasting = keeper;
    if (lasting == null) {
      return compute(evaluation);
    }
    RegoValue value = lasting.find(evaluation);
    if (value == null) {
      value =
          lasting.keep(
              Objects.requireNonNullElse(compute(evaluation), Environment.UNDEFINED), evaluation);
    }
    return value == Environment.UNDEFINED ? null : value;
  }

  private @Nullable RegoValue compute(Evaluation evaluation) {
    if (kind == DocumentNode.Kind.COMPLETE) {
      return call(ValuePaths.NONE, evaluation, Location.NONE);
    } else if (kind == DocumentNode.Kind.SET) {
      Collector.Elements members = new Collector.Elements(true, evaluation);
      rules.run(ValuePaths.NONE, evaluation, members);
      return members.result();
    } else if (kind == DocumentNode.Kind.PARTIAL_OBJECT) {
      return children.isEmpty()
          ? entries(null, evaluation).value()
          : merged(ValuePaths.NONE, 0, evaluation);
    }
    return kind == DocumentNode.Kind.NAMESPACE ? childValues(evaluation) : null;
  }

  RegoSet childKeys() {
    RegoSet known = childKeys;
    if (known == null) {
      known = RegoSet.copyOf(children.keySet());
      childKeys = known;
    }
    return known;
  }

  private RegoValue childValues(Evaluation evaluation) {
    ObjectBuilder object = RegoObject.builder();
    children.forEach(
        (key, child) -> {
          boolean hidden = node.path().isEmpty() && key.equals(DataReader.SYSTEM);
          RegoValue value =
              hidden || evaluation.environment.replaced.contains(child)
                  ? null
                  : child.value(evaluation);
          if (value != null) {
            object.put(key, value);
          }
        });
    return object.build();
  }

  /** Reads a path below the rules of this node, running only what can reach it. */
  @Nullable RegoValue read(RegoValue[] path, int from, Evaluation evaluation) {
    if (!hasKeys() || from == path.length || evaluation.environment.known(id) != null) {
      return ValuePaths.follow(value(evaluation), path, from);
    }
    if (children.containsKey(path[from])) {
      return merged(path, from, evaluation);
    }
    return entryKeeper == null
        ? entries(path[from], evaluation).read(path, from)
        : readKept(entryKeeper, path, from, evaluation);
  }

  private boolean hasKeys() {
    return kind == DocumentNode.Kind.SET || kind == DocumentNode.Kind.PARTIAL_OBJECT;
  }

  private @Nullable RegoValue readKept(
      KeyedKeeper lasting, RegoValue[] path, int from, Evaluation evaluation) {
    RegoValue key = path[from];
    RegoValue entry = lasting.find(key, evaluation);
    if (entry == null) {
      long bytesLeft = evaluation.bytesLeft();
      PartialDocument found = entries(key, evaluation);
      try {
        entry = found.read(new RegoValue[] {key}, 0);
      } catch (EvaluationException conflict) {
        // It may lie beside the path.
        return found.read(path, from);
      }
      entry = entry == null ? null : lasting.keep(key, entry, bytesLeft, evaluation);
    }
    return ValuePaths.follow(entry, path, from + 1);
  }

  /** Returns this node's own entries: at least those at the key, or all if it is null. */
  private PartialDocument entries(@Nullable RegoValue key, Evaluation evaluation) {
    if (mayBeIncomplete(evaluation)) {
      PartialDocument part = new PartialDocument();
      addOwnEntries(part, key, evaluation);
      return part;
    }
    Map<Document, Entries> known = evaluation.environment.entries();
    Entries entries = known.get(this);
    if (entries == null || (key == null && entries.asked != null)) {
      entries = new Entries(key == null);
    } else if (entries.asked == null || entries.asked.contains(key)) {
      return entries.found;
    }
    addOwnEntries(entries.found, key, evaluation);
    if (entries.asked != null) {
      evaluation.chargeElements(1);
      entries.asked.add(key);
    }
    known.put(this, entries);
    return entries.found;
  }

  private void addOwnEntries(
      PartialDocument target, @Nullable RegoValue key, Evaluation evaluation) {
    Collector collector = new Collector.Entries(target, evaluation);
    RuleSet chosen = key == null ? rules : byKey;
    RegoValue[] arguments = key == null ? ValuePaths.NONE : new RegoValue[] {key};
    if (readsItself || mayBeIncomplete(evaluation)) {
      chosen.runNeeded(arguments, evaluation, collector);
    } else {
      chosen.run(arguments, evaluation, collector);
    }
  }

  private @Nullable RegoValue merged(RegoValue[] path, int from, Evaluation evaluation) {
    PartialDocument merged = new PartialDocument();
    contribute(merged, path, from, evaluation);
    return merged.read(path, from);
  }

  private void contribute(
      PartialDocument target, RegoValue[] path, int from, Evaluation evaluation) {
    RegoValue wanted = from < path.length ? path[from] : null;
    addOwnEntries(target, wanted, evaluation);
    children.forEach(
        (key, child) -> {
          if (wanted == null || key.equals(wanted)) {
            child.contributeAt(target, key, path, from + 1, evaluation);
          }
        });
  }

  private void contributeAt(
      PartialDocument parent, RegoValue key, RegoValue[] path, int from, Evaluation evaluation) {
    Location location = rules.location();
    if (kind == DocumentNode.Kind.NAMESPACE || kind == DocumentNode.Kind.PARTIAL_OBJECT) {
      contribute(parent.child(key, location), path, from, evaluation);
      parent.removeIfEmpty(key);
      return;
    }
    RegoValue value = value(evaluation);
    if (kind == DocumentNode.Kind.SET && value instanceof RegoSet set) {
      set.elements()
          .forEach(member -> parent.child(key, location).reopenSet().addMember(member, location));
    } else if (value != null) {
      parent.child(key, location).set(value, location);
    }
  }
}
