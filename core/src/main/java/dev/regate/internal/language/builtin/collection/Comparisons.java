package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoSet;
import java.util.List;

/** The comparison operators and {@code in}. */
public final class Comparisons {
  private Comparisons() {}

  public static List<Builtin> all() {
    return List.of(
        Builtin.binary("equal", (context, a, b) -> RegoBoolean.of(a.equals(b))),
        Builtin.binary("neq", (context, a, b) -> RegoBoolean.of(!a.equals(b))),
        Builtin.binary("lt", (context, a, b) -> RegoBoolean.of(a.compareTo(b) < 0)),
        Builtin.binary("lte", (context, a, b) -> RegoBoolean.of(a.compareTo(b) <= 0)),
        Builtin.binary("gt", (context, a, b) -> RegoBoolean.of(a.compareTo(b) > 0)),
        Builtin.binary("gte", (context, a, b) -> RegoBoolean.of(a.compareTo(b) >= 0)),
        Builtin.binary(
            "internal.member_2",
            (context, value, in) ->
                RegoBoolean.of(
                    in instanceof RegoCollection collection && collection.contains(value))),
        Builtin.ternary(
            "internal.member_3",
            (context, key, value, in) ->
                RegoBoolean.of(!(in instanceof RegoSet) && value.equals(in.get(key)))));
  }
}
