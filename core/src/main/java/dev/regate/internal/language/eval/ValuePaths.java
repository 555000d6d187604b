package dev.regate.internal.language.eval;

import dev.regate.internal.language.builtin.collection.BaseKeys;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads, patches and merges values by path. */
public final class ValuePaths {
  static final RegoValue[] NONE = new RegoValue[0];

  private ValuePaths() {}

  static @Nullable RegoValue follow(@Nullable RegoValue start, RegoValue[] path, int from) {
    RegoValue value = start;
    for (int i = from; value != null && i < path.length; i++) {
      value = value.get(path[i]);
    }
    return value;
  }

  static @Nullable RegoValue followStored(@Nullable RegoValue start, RegoValue[] path, int from) {
    RegoValue value = start;
    for (int i = from; value != null && i < path.length; i++) {
      value = BaseKeys.lookup(value, path[i]);
    }
    return value;
  }

  /** Returns a copy with the value at the path. What is in the way and is no object is replaced. */
  static RegoValue patch(@Nullable RegoValue document, List<RegoValue> path, RegoValue value) {
    if (path.isEmpty()) {
      return value;
    }
    RegoObject object = document instanceof RegoObject existing ? existing : RegoObject.empty();
    RegoValue key = path.get(0);
    return object.with(
        key,
        path.size() == 1 ? value : patch(object.get(key), path.subList(1, path.size()), value));
  }

  static RegoValue[][] asArrays(Collection<List<RegoValue>> paths) {
    RegoValue[][] arrays = new RegoValue[paths.size()][];
    int position = 0;
    for (List<RegoValue> path : paths) {
      RegoValue[] keys = path.toArray(NONE);
      for (int i = 0; i < keys.length; i++) {
        keys[i] = interned(keys[i]);
      }
      arrays[position++] = keys;
    }
    return arrays;
  }

  /** Returns a key of the policy in the form that compares fastest with the keys of objects. */
  static RegoValue interned(RegoValue key) {
    return key instanceof RegoString ? RegoString.interned(key.asString()) : key;
  }

  /** Merges objects deeply. Elsewhere base data wins over what rules give. */
  static RegoValue merge(@Nullable RegoValue base, RegoValue virtual) {
    if (base == null) {
      return virtual;
    }
    if (!(base instanceof RegoObject stored && virtual instanceof RegoObject computed)) {
      return base;
    }
    ObjectBuilder merged = RegoObject.builder().putAll(stored);
    for (int i = 0; i < computed.size(); i++) {
      RegoValue key = computed.keyAt(i);
      merged.put(key, merge(stored.get(key), computed.valueAt(i)));
    }
    return merged.build();
  }
}
