package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.value.RegoObject;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A policy's built-ins, and those that only the optimizer calls, whose names no policy can spell.
 * Their classes load when a plan needs them.
 */
public record OptimizerBuiltins(Builtins ofPolicy) implements Builtins {
  /** Gives its operand if that is an object, and is undefined otherwise. */
  public static final String IF_OBJECT = "#if_object";

  @Override
  public @Nullable Builtin get(String name) {
    return switch (name) {
      case "#walk.listing" -> Walk.LISTING;
      case "#walk.path" -> Walk.PATH;
      case "#graph.starts" -> Graphs.STARTS;
      case "#graph.reachable_from" -> Graphs.REACHABLE_FROM;
      case IF_OBJECT ->
          Builtin.unary(name, (context, value) -> value instanceof RegoObject ? value : null)
              .with(Builtin.Trait.SELECTING);
      default -> ofPolicy.get(name);
    };
  }

  @Override
  public Set<String> names() {
    return ofPolicy.names();
  }
}
