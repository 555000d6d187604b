package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.builtin.format.OperandParts;
import dev.regate.internal.language.value.RegoObject;
import java.util.List;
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
      case "#graph.in_parts" -> Graphs.IN_PARTS;
      case "#graph.member_of_parts" -> Graphs.MEMBER_OF_PARTS;
      case IF_OBJECT ->
          Builtin.unary(name, (context, value) -> value instanceof RegoObject ? value : null)
              .with(Builtin.Trait.SELECTING);
      default -> {
        Builtin known = ofPolicy.get(name);
        yield known == null ? part(name) : known;
      }
    };
  }

  private static @Nullable Builtin part(String name) {
    Builtin part = among(BaseKeys.PARTS, name);
    return part == null ? among(OperandParts.PARTS, name) : part;
  }

  private static @Nullable Builtin among(List<Builtin> builtins, String name) {
    for (Builtin builtin : builtins) {
      if (builtin.name().equals(name)) {
        return builtin;
      }
    }
    return null;
  }

  @Override
  public Set<String> names() {
    return ofPolicy.names();
  }
}
