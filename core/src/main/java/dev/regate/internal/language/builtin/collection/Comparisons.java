package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoSet;

/** The comparison operators and {@code in}. */
public final class Comparisons {
  private Comparisons() {}

  public static Builtin named(String name) {
    return switch (name) {
      case "equal" -> Builtin.binary(name, (context, a, b) -> RegoBoolean.of(a.equals(b)));
      case "neq" -> Builtin.binary(name, (context, a, b) -> RegoBoolean.of(!a.equals(b)));
      case "lt" -> Builtin.binary(name, (context, a, b) -> RegoBoolean.of(a.compareTo(b) < 0));
      case "lte" -> Builtin.binary(name, (context, a, b) -> RegoBoolean.of(a.compareTo(b) <= 0));
      case "gt" -> Builtin.binary(name, (context, a, b) -> RegoBoolean.of(a.compareTo(b) > 0));
      case "gte" -> Builtin.binary(name, (context, a, b) -> RegoBoolean.of(a.compareTo(b) >= 0));
      case "internal.member_2" ->
          Builtin.binary(
              name,
              (context, value, in) ->
                  RegoBoolean.of(
                      in instanceof RegoCollection collection && collection.contains(value)));
      case "internal.member_3" ->
          Builtin.ternary(
              name,
              (context, key, value, in) ->
                  RegoBoolean.of(!(in instanceof RegoSet) && value.equals(in.get(key))));
      default -> throw new IllegalArgumentException("there is no built-in " + name);
    };
  }
}
