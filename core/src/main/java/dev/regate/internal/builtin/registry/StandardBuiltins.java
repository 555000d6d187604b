package dev.regate.internal.builtin.registry;

import dev.regate.internal.builtin.Builtin;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The built-ins of Rego, by name. */
public final class StandardBuiltins {
  public static final Map<String, Builtin> BY_NAME =
      Stream.of(Interpolation.all())
          .flatMap(List::stream)
          .collect(Collectors.toUnmodifiableMap(Builtin::name, builtin -> builtin));

  private StandardBuiltins() {}
}
