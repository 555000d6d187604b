package dev.regate.internal.language.eval;

import dev.regate.internal.language.builtin.collection.BaseKeys;
import dev.regate.internal.language.value.InputInterruption;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.ValueTable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Tells which entries of an object hold an element with a key, such as the roles that have a grant.
 */
final class HolderIndex {
  private static final int MOST_REPEATED_ELEMENTS = 1 << 18;

  private final RegoValue[] within;
  private final LinkedProjection ofElement;

  /** It is built once as many entries have been scanned as there are. */
  private final LastingTables<ValueTable<RegoSet>> tables =
      new LastingTables<>((scans, parent, firstTable) -> scans >= parent.size(), this::build);

  HolderIndex(List<RegoValue> within, LinkedProjection ofElement) {
    this.within = within.toArray(ValuePaths.NONE);
    this.ofElement = ofElement;
  }

  /** Returns the table for {@link #find}, or null if there is none. */
  @Nullable ValueTable<RegoSet> table(RegoValue parent, Evaluation evaluation) {
    return evaluation.environment.hasLastingData()
            && parent instanceof RegoObject object
            && object.size() >= ScanIndex.FEWEST_ELEMENTS
        ? tables.of(object, evaluation)
        : null;
  }

  /** Returns null if the key is undefined or unknown. The evaluation must be probing. */
  static @Nullable RegoValue find(ValueTable<RegoSet> table, @Nullable RegoValue key) {
    try {
      return key == null || ScanIndex.isUnknown(key)
          ? null
          : Objects.requireNonNullElse(table.get(key), RegoSet.EMPTY);
    } catch (InputInterruption notThereYet) {
      return null;
    }
  }

  /** Entries may share one collection, and a table would then be far larger than the data. */
  private boolean isAffordable(RegoCollection parent) {
    Set<RegoCollection> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    long repeated = 0;
    for (int i = 0; i < parent.size(); i++) {
      if (ValuePaths.followStored(parent.valueAt(i), within, 0) instanceof RegoCollection held
          && !seen.add(held)) {
        repeated += held.size();
      }
    }
    return repeated <= MOST_REPEATED_ELEMENTS;
  }

  private @Nullable ValueTable<RegoSet> build(RegoCollection parent, TableBuild budget) {
    if (!isAffordable(parent)) {
      return null;
    }
    // A hash map of values takes quadratic time on keys that are chosen to collide.
    TreeMap<RegoValue, List<RegoValue>> holders = new TreeMap<>();
    for (int i = 0; i < parent.size(); i++) {
      if (ValuePaths.followStored(parent.valueAt(i), within, 0) instanceof RegoCollection held) {
        List<RegoValue> names = names(parent.keyAt(i));
        if (!budget.forEachKey(
            ofElement,
            held,
            (key, position) ->
                holders.computeIfAbsent(key, absent -> new ArrayList<>(1)).addAll(names))) {
          return null;
        }
      }
    }
    return new ValueTable<>(holders, RegoSet::copyOf);
  }

  /** In base data a number finds the entry whose key spells it. */
  private static List<RegoValue> names(RegoValue key) {
    RegoValue normal = BaseKeys.normal(key);
    return normal.equals(key) ? List.of(key) : List.of(key, normal);
  }
}
