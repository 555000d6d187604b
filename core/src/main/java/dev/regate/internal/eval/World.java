package dev.regate.internal.eval;

import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What rules see and have computed so far. Each {@code with} makes a new one. */
final class World {
  /** Marks a rule that ran and had no value. Compared by identity. */
  static final RegoValue UNDEFINED = RegoString.of("undefined");

  /** The world to go back to when a {@code with} ends. */
  final @Nullable World outer;

  @Nullable RegoValue input;
  RegoValue data;

  /** The documents whose rules a {@code with} has put out of action. */
  Set<Document> replaced = Set.of();

  Map<Callable, Callable> substitutes = Map.of();

  private final int documentCount;
  private @Nullable RegoValue @Nullable [] values;
  private @Nullable PartialDocument @Nullable [] entries;

  World(@Nullable RegoValue input, RegoValue data, int documentCount) {
    this.outer = null;
    this.input = input;
    this.data = data;
    this.documentCount = documentCount;
  }

  /** Sees what the outer world sees, with nothing computed yet. */
  World(World outer) {
    this.outer = outer;
    this.input = outer.input;
    this.data = outer.data;
    this.replaced = outer.replaced;
    this.substitutes = outer.substitutes;
    this.documentCount = outer.documentCount;
  }

  @Nullable RegoValue[] values() {
    if (values == null) {
      values = new RegoValue[documentCount];
    }
    return values;
  }

  @Nullable PartialDocument[] entries() {
    if (entries == null) {
      entries = new PartialDocument[documentCount];
    }
    return entries;
  }
}
