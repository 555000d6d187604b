package dev.regate.internal.language.eval;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operation;
import dev.regate.internal.language.builtin.collection.BaseKeys;
import dev.regate.internal.language.check.ProviderNames;
import dev.regate.internal.language.provider.Provider;
import dev.regate.internal.language.provider.RecordedAnswers;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import org.jspecify.annotations.Nullable;

/**
 * Reads {@code data.NAME[key]} from a provider. The planner makes that a call of an impure
 * built-in, so that no later stage can take it for base data, and move, index or keep it.
 */
public record ProviderRead(Provider provider) implements Operation.General {
  public Builtin asBuiltin() {
    return Builtin.general(ProviderNames.builtin(provider.name()), 1, this)
        .with(Builtin.Trait.IMPURE, Builtin.Trait.SELECTING);
  }

  @Override
  public @Nullable RegoValue call(CallContext context, RegoValue[] operands) {
    // Nothing but an evaluation calls an impure built-in.
    Evaluation evaluation = (Evaluation) context;
    Environment environment = evaluation.environment;
    RegoValue key = operands[0];
    RegoValue name = RegoString.of(provider.name());
    // Loaded data has nothing at this name, so a with or a replay has put it there.
    RegoValue substitute = environment.data.get(name);
    RegoValue given = BaseKeys.lookup(substitute, key);
    if (given != null || substitute instanceof RecordedAnswers || environment.replaces(name)) {
      return given;
    } else if (key instanceof RegoNumber number) {
      return fetch(number.spelling(), evaluation);
    }
    return key instanceof RegoString ? fetch(key.asString(), evaluation) : null;
  }

  private @Nullable RegoValue fetch(String key, Evaluation evaluation) {
    evaluation.checkTime();
    long before = evaluation.nanosLeft();
    try {
      RegoValue value = evaluation.fetches().get(provider, key);
      return value instanceof RegoNull ? null : value;
    } finally {
      // The provider has a time limit of its own.
      evaluation.extendTime(before - evaluation.nanosLeft());
    }
  }
}
