package dev.regate.internal.builtin.registry;

import dev.regate.internal.builtin.Builtin;
import dev.regate.internal.builtin.collection.CollectionBuiltins;
import dev.regate.internal.builtin.format.FormatBuiltins;
import dev.regate.internal.builtin.text.TextBuiltins;
import dev.regate.internal.value.RegoObject;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The built-ins of Rego, by name. */
public final class StandardBuiltins {
  public static final Map<String, Builtin> BY_NAME =
      Stream.of(
              Interpolation.all(),
              List.of(runtime()),
              FormatBuiltins.all(),
              TextBuiltins.all(),
              CollectionBuiltins.all())
          .flatMap(List::stream)
          .collect(Collectors.toUnmodifiableMap(Builtin::name, builtin -> builtin));

  private StandardBuiltins() {}

  /** A policy learns nothing of the process that it runs in. */
  private static Builtin runtime() {
    return Builtin.general("opa.runtime", 0, (context, none) -> RegoObject.empty());
  }
}
