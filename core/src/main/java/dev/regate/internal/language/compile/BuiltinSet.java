package dev.regate.internal.language.compile;

import dev.regate.CustomBuiltin;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.eval.ProviderRead;
import dev.regate.internal.language.provider.Provider;
import dev.regate.internal.language.value.RegoValue;
import java.util.HashMap;
import java.util.Map;

/** Chooses the built-ins of one engine. */
public final class BuiltinSet {
  private final Builtins standard;
  private final Map<String, Builtin> added = new HashMap<>();

  public BuiltinSet(Builtins standard) {
    this.standard = standard;
  }

  /** Sets what {@code opa.runtime()} gives. */
  public BuiltinSet runtime(RuntimeDocument runtime) {
    RegoValue value = runtime.value();
    added.put("opa.runtime", Builtin.general("opa.runtime", 0, (context, none) -> value));
    return this;
  }

  /**
   * Adds a user's function.
   *
   * @throws IllegalArgumentException if its name is taken
   */
  public BuiltinSet add(CustomBuiltin custom) {
    Builtin plain =
        Builtin.general(custom.name(), custom.arity(), new CustomCall(custom))
            .declaring(custom.signature().orElse(null));
    Builtin builtin =
        custom.isPure()
            ? plain.with(Builtin.Trait.FALLIBLE)
            : plain.with(Builtin.Trait.IMPURE, Builtin.Trait.EXTERNAL);
    if (standard.get(custom.name()) != null || added.putIfAbsent(custom.name(), builtin) != null) {
      throw new IllegalArgumentException("there is already a built-in " + custom.name());
    }
    return this;
  }

  /** Adds what the planner calls for {@code data.NAME[key]}. */
  public BuiltinSet add(Provider provider) {
    Builtin builtin = new ProviderRead(provider).asBuiltin();
    added.put(builtin.name(), builtin);
    return this;
  }

  /**
   * Makes the use of a built-in a load error.
   *
   * @throws IllegalArgumentException if there is none of that name
   */
  public BuiltinSet forbid(String name) {
    Builtin builtin = added.getOrDefault(name, standard.get(name));
    if (builtin == null) {
      throw new IllegalArgumentException("cannot forbid " + name + ": there is no such built-in");
    }
    added.put(name, Builtin.unavailable(name, builtin.arity(), "is forbidden in this engine"));
    return this;
  }

  public Builtins build() {
    return standard.with(added.values());
  }
}
