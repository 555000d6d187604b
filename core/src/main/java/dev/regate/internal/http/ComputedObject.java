package dev.regate.internal.http;

import dev.regate.internal.value.LazyObject;
import dev.regate.internal.value.RegoValue;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A lazy object that computes each field once. */
public final class ComputedObject extends LazyObject {
  private final Iterable<String> names;
  private final Function<String, @Nullable RegoValue> compute;
  private final Map<String, RegoValue> known = new HashMap<>(4);

  public ComputedObject(Iterable<String> names, Function<String, @Nullable RegoValue> compute) {
    this.names = names;
    this.compute = compute;
  }

  @Override
  protected @Nullable RegoValue lookup(String name) {
    return known.computeIfAbsent(name, compute);
  }

  @Override
  protected Iterable<String> names() {
    return names;
  }
}
