package dev.regate;

import dev.regate.internal.enforcement.decision.Predictions;
import dev.regate.internal.enforcement.input.PartialInput;
import dev.regate.internal.enforcement.log.Censor;
import dev.regate.internal.language.abstraction.AbstractValue;
import dev.regate.internal.language.abstraction.ValueSet;
import dev.regate.internal.language.eval.HeldPrints;
import dev.regate.internal.language.eval.Trace;
import dev.regate.internal.language.problem.LocatedProblem;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.provider.Fetches;
import dev.regate.internal.language.value.InputInterruption;
import dev.regate.internal.language.value.JsonReader;
import dev.regate.internal.language.value.MalformedDocumentException;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.host.UnreadableObject;
import dev.regate.internal.operations.store.EngineState;
import dev.regate.internal.operations.store.PolicyStore;
import dev.regate.internal.operations.store.PreparedQuery;
import dev.regate.internal.operations.store.RunningEngine;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates a rule, or another part of an engine's policies and data, for an input. Get a query
 * once, and reuse it:
 *
 * <pre>{@code
 * Query allow = engine.query("shop/allow");
 * boolean allowed = allow.evaluate(Map.of("user", "ana")).isTrue();
 * }</pre>
 *
 * <p>A query is thread-safe. When the engine reloads, the query uses the new policies. An
 * evaluation that fails returns {@link Outcome.Failed} instead of throwing.
 */
public final class Query {
  private final RunningEngine engine;
  private final PolicyStore store;
  private final PreparedQuery query;
  private final @Nullable EngineState pinned;

  /** Null for an ad hoc query. */
  private final @Nullable String path;

  Query(
      RunningEngine engine,
      PreparedQuery query,
      @Nullable String path,
      @Nullable EngineState pinned) {
    this.path = path;
    this.engine = engine;
    this.store = engine.store();
    this.query = query;
    this.pinned = pinned;
  }

  /**
   * Returns a query that always uses the given snapshot, so that several evaluations see the same
   * policies and data even if the engine reloads between them.
   *
   * @param state a snapshot from {@link PolicyEngine#state}. It must come from this query's engine,
   *     which this method does not check.
   */
  public Query at(PolicyState state) {
    return new Query(engine, query, path, (EngineState) Objects.requireNonNull(state, "state"));
  }

  /** Evaluates with {@code input} undefined. */
  public Outcome evaluate() {
    return run(null, null);
  }

  /**
   * Evaluates the query with an input, which is a {@link Value} or anything that {@link Value#of}
   * converts. An error is returned as {@link Outcome.Failed} instead of being thrown.
   *
   * <p>A Java object is read during the call, and only the parts that the policy uses are read. If
   * reading a part throws, the evaluation fails. A {@code String} becomes a Rego string, so use
   * {@link #evaluateJson} for JSON text.
   */
  public Outcome evaluate(@Nullable Object input) {
    return input instanceof RegoValue value ? run(value, null) : convertAndRun(input, null);
  }

  /** Evaluates with a JSON document as the input. Malformed JSON or a repeated key fails. */
  public Outcome evaluateJson(String json) {
    RegoValue input;
    try {
      input = JsonReader.rejectingRepeatedKeys(maxDepth()).read(json);
    } catch (IllegalArgumentException e) {
      return unusable(e);
    }
    return run(input, null);
  }

  /**
   * Evaluates the query as {@link #evaluate(Object)} does, and reports which rules were tried and
   * where each failed. This method is much slower than {@code evaluate}, but does not slow {@code
   * evaluate} down.
   */
  public Explanation explain(@Nullable Object input) {
    Trace trace = new Trace();
    Outcome outcome = convertAndRun(input, trace);
    // A decision seals what providers have given when it is done with it.
    boolean mayHaveFetched =
        !state().snapshot().tree().providers().all().isEmpty() && Fetches.current() == null;
    if (!(input instanceof Value) || mayHaveFetched) {
      trace.replaceValues(Query::copyOfWhatWasRead);
    }
    return new Explanation(outcome, trace);
  }

  private static Value copyOfWhatWasRead(Value value) {
    RegoValue read = PartialInput.resolve((RegoValue) value).value();
    return read == null ? RegoObject.empty() : read;
  }

  /**
   * Returns whether the same input is sure to give the same outcome until the policy or the data
   * change. The result is false if the query may use the clock, random numbers, the network, a
   * {@link DataProvider}, or a {@link CustomBuiltin} that is not pure.
   */
  public boolean isDeterministic() {
    return query.isDeterministic(state());
  }

  /**
   * Predicts whether the decision allows, when parts of the input are {@link Unknown}.
   *
   * <p>An answer of allowed or denied is certain until the policy or the data change. It holds for
   * every value of the unknown parts, at any time of day, and whatever random numbers, data
   * providers and the network would return. The prediction calls none of those. While no policy is
   * active, the answer is always denied.
   *
   * @throws IllegalArgumentException if the input nests too deeply
   * @throws IllegalStateException if this is an ad hoc query, which neither allows nor denies
   */
  public Prediction predict(@Nullable Object input) {
    return predict(input, false);
  }

  /**
   * Predicts as {@link #predict} does, but takes {@code time.now_ns()} to be the present time
   * instead of unknown.
   */
  public Prediction predictNow(@Nullable Object input) {
    return predict(input, true);
  }

  private Prediction predict(@Nullable Object input, boolean clockIsKnown) {
    if (path == null) {
      throw new IllegalStateException(
          "only a query for a path, such as shop/allow, can be predicted, not an adHocQuery");
    }
    EngineState state = state();
    if (!state.isReady()) {
      return Prediction.DENIED;
    }
    try {
      ValueSet values =
          Unknown.read(input, AbstractValue.Opaque.at("input"), engine::view, maxDepth());
      return Predictions.of(state.snapshot().estimate(path, values, clockIsKnown));
    } catch (InputInterruption e) {
      return Prediction.dependsOn(List.of("input"));
    }
  }

  private Outcome convertAndRun(@Nullable Object input, @Nullable Trace trace) {
    RegoValue value;
    try {
      value = engine.view(input);
    } catch (UnreadableObject e) {
      return new Outcome.Failed(e.problem());
    }
    return run(value, trace);
  }

  private Outcome run(@Nullable RegoValue input, @Nullable Trace trace) {
    if (!HeldPrints.wouldBeLogged(store.compiler().settings())) {
      return query.evaluate(state(), input, trace, null);
    }
    try (HeldPrints prints = HeldPrints.start()) {
      Outcome outcome = query.evaluate(state(), input, trace, null);
      if (!prints.isEmpty()) {
        prints.release(Censor.ofInput(input)::text);
      }
      return outcome;
    }
  }

  private EngineState state() {
    return pinned == null ? store.state() : pinned;
  }

  private int maxDepth() {
    return store.compiler().settings().limits().maxDepth();
  }

  private static Outcome unusable(IllegalArgumentException cause) {
    boolean tooDeep =
        cause instanceof MalformedDocumentException malformed
            && malformed.code() == ErrorCode.DEPTH_LIMIT;
    return new Outcome.Failed(
        new LocatedProblem(
            tooDeep ? ErrorCode.DEPTH_LIMIT : ErrorCode.EVAL_INPUT,
            "unusable input: " + cause.getMessage(),
            Location.NONE));
  }
}
