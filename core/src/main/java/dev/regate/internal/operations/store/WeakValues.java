package dev.regate.internal.operations.store;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * Values by name, each for as long as something else can reach it. Thread-safe. Caffeine has the
 * same, but loading its classes would add a tenth to the start of every engine.
 */
final class WeakValues<V> {
  private static final class Entry<V> extends WeakReference<V> {
    final String name;

    Entry(String name, V value, ReferenceQueue<V> queue) {
      super(value, queue);
      this.name = name;
    }
  }

  private final Map<String, Entry<V>> entries = new ConcurrentHashMap<>();
  private final ReferenceQueue<V> collected = new ReferenceQueue<>();

  /** Returns the value of a name, which is made if there is none. */
  V get(String name, Function<String, V> make) {
    Entry<V> entry = entries.get(name);
    V value = entry == null ? null : entry.get();
    return value == null ? add(name, make) : value;
  }

  private synchronized V add(String name, Function<String, V> make) {
    for (Reference<?> gone = collected.poll(); gone != null; gone = collected.poll()) {
      entries.remove(((Entry<?>) gone).name, gone);
    }
    Entry<V> entry = entries.get(name);
    V value = entry == null ? null : entry.get();
    if (value == null) {
      value = make.apply(name);
      entries.put(name, new Entry<>(name, value, collected));
    }
    return value;
  }

  /** Returns those that are reachable now. */
  Map<String, V> snapshot() {
    Map<String, V> reachable = new HashMap<>();
    for (Entry<V> entry : entries.values()) {
      V value = entry.get();
      if (value != null) {
        reachable.put(entry.name, value);
      }
    }
    return reachable;
  }
}
