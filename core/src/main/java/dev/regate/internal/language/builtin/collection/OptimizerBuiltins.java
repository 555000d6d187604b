package dev.regate.internal.language.builtin.collection;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.builtin.Builtin;
import java.util.List;

/** The built-ins that only the optimizer calls. No policy can spell their names. */
public final class OptimizerBuiltins {
  /** Gives its operand if that is an object, and is undefined otherwise. */
  public static final Builtin IF_OBJECT =
      Builtin.unary("#if_object", (context, value) -> value instanceof RegoObject ? value : null)
          .with(Builtin.Trait.SELECTING);

  public static final List<Builtin> ALL =
      List.of(Walk.LISTING, Walk.PATH, Graphs.STARTS, Graphs.REACHABLE_FROM, IF_OBJECT);

  private OptimizerBuiltins() {}
}
