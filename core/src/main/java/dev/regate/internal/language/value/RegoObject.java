package dev.regate.internal.language.value;

import dev.regate.Value;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An object. Its keys may be of any type, and its entries are ordered by key. */
public abstract sealed class RegoObject extends RegoCollection
    permits SortedObject, EditedObject, LazyObject {
  public static RegoObject empty() {
    return SortedObject.EMPTY;
  }

  public static ObjectBuilder builder() {
    return new ObjectBuilder();
  }

  /** Takes both arrays over. The keys must be sorted and distinct, and may be shared. */
  public static RegoObject ofSorted(RegoValue[] keys, RegoValue[] values) {
    return new SortedObject(new Keys(keys), values);
  }

  /** Returns a key's position, or a negative number. */
  public int positionOf(RegoValue key) {
    int low = 0;
    int high = size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      int order = key.compareTo(keyAt(middle));
      if (order == 0) {
        return middle;
      } else if (order < 0) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return -1;
  }

  /** Returns a copy with the entry set. */
  public RegoObject with(RegoValue key, RegoValue value) {
    return builder().putAll(this).put(key, value).build();
  }

  public final @Nullable RegoValue get(String key) {
    return get(RegoString.of(key));
  }

  @Override
  public final Optional<Value> field(String name) {
    return Optional.ofNullable(get(name));
  }

  @Override
  public final Map<String, Value> asMap() {
    Map<String, Value> entries = new LinkedHashMap<>();
    for (int i = 0; i < size(); i++) {
      RegoValue key = keyAt(i);
      entries.put(key instanceof RegoString ? key.asString() : key.toJson(), valueAt(i));
    }
    return Collections.unmodifiableMap(entries);
  }

  @Override
  public final Kind kind() {
    return Kind.OBJECT;
  }
}
