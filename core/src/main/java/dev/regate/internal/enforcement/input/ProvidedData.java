package dev.regate.internal.enforcement.input;

import dev.regate.internal.language.compile.Snapshot;
import dev.regate.internal.language.provider.RecordedAnswers;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.store.EngineState;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What providers have answered to a decision, as its event holds it.
 *
 * @param answers by provider and key, with null for undefined. Every provider of the engine is
 *     there, so that a replay can tell a key that was not fetched from data that does not exist.
 */
public record ProvidedData(PartialInput answers) {
  /** The field of an event. */
  public static final String FIELD = "provided";

  /** Returns what {@link PartialInput#resolve} has made of the answers, under its own name. */
  public static ProvidedData resolved(PartialInput answers) {
    return new ProvidedData(
        new PartialInput(
            answers.value(),
            renamed(answers.gaps()),
            renamed(answers.objectGaps()),
            answers.renamed()));
  }

  private static List<String> renamed(List<String> gaps) {
    return gaps.stream().map(gap -> gap.replaceFirst("^/input", "/" + FIELD)).toList();
  }

  /**
   * Returns a state in which these answers stand in for the providers, whether or not its engine
   * has them. An evaluation that needs another key ends with {@link InputWithheld}.
   *
   * @throws InputWithheld if not even the providers' names are known
   */
  public EngineState standingIn(EngineState state) {
    Snapshot snapshot = state.snapshot();
    RegoObject recorded = answers.guarded() instanceof RegoObject all ? all : RegoObject.empty();
    Set<String> names = new HashSet<>(snapshot.tree().providers().all());
    if (answers.value() instanceof RegoObject all) {
      names.addAll(all.asMap().keySet());
    }
    answers.gaps().forEach(gap -> names.add(JsonPointer.names(gap).get(1)));
    // The other policy may have data or rules of its own where the provider was.
    names.removeIf(name -> state.data().get(name) != null || snapshot.hasRulesAt(name));
    if (names.isEmpty()) {
      return state;
    }
    ObjectBuilder data = RegoObject.builder().putAll(state.data());
    names.forEach(name -> data.put(name, new Answers(recorded, name)));
    return new EngineState(
        snapshot.withData(data.build()), state.generation(), state.revisions(), state.isReady());
  }

  private static final class Answers extends RecordedAnswers {
    private final RegoObject recorded;
    private final String provider;

    Answers(RegoObject recorded, String provider) {
      this.recorded = recorded;
      this.provider = provider;
    }

    @Override
    protected @Nullable RegoValue lookup(String key) {
      RegoValue values = recorded.get(provider);
      RegoValue value = values == null ? null : values.get(RegoString.of(key));
      if (value == null) {
        throw new InputWithheld(place().child(key).pointer());
      }
      return value instanceof RegoNull ? null : value;
    }

    @Override
    protected Iterable<String> names() {
      throw new InputWithheld(place().pointer());
    }

    private JsonPointer place() {
      return JsonPointer.of(FIELD).child(provider);
    }
  }
}
