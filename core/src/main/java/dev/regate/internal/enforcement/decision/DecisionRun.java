package dev.regate.internal.enforcement.decision;

import static dev.regate.internal.enforcement.decision.FinishedDecision.ALLOWED;
import static dev.regate.internal.enforcement.decision.FinishedDecision.DENIED;
import static dev.regate.internal.enforcement.decision.FinishedDecision.VALUE;

import dev.regate.ErrorCode;
import dev.regate.Outcome;
import dev.regate.Value;
import dev.regate.authz.Refusal;
import dev.regate.internal.enforcement.decision.FinishedDecision.RequestOutcome;
import dev.regate.internal.enforcement.http.ComputedObject;
import dev.regate.internal.enforcement.http.LogPreview;
import dev.regate.internal.enforcement.http.Refusals;
import dev.regate.internal.enforcement.input.DecisionCache;
import dev.regate.internal.enforcement.log.CapturedInput;
import dev.regate.internal.enforcement.log.Censor;
import dev.regate.internal.enforcement.log.LoggedAnswer;
import dev.regate.internal.enforcement.log.PendingEvent;
import dev.regate.internal.enforcement.log.Shadow;
import dev.regate.internal.enforcement.metrics.Meters;
import dev.regate.internal.language.eval.HeldPrints;
import dev.regate.internal.language.problem.LocatedProblem;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.provider.Fetches;
import dev.regate.internal.language.value.InputInterruption;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.store.EngineQuery;
import dev.regate.internal.operations.store.EngineState;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One decision, from one state of the engine, on one thread. It reads no clock unless it is
 * watched.
 */
public final class DecisionRun implements AutoCloseable {
  public final DecisionId id = new DecisionId();
  public final EngineState state;
  private final DecisionMaker maker;
  private final DecisionTarget target;
  private final Meters.@Nullable Measurement measurement;
  private final long started;
  private final @Nullable HeldPrints prints;

  /** Null if the engine has no providers. */
  public final @Nullable Fetches fetches;

  /** Null unless the decision may be explained. */
  private final @Nullable ExplainableRun explainable;

  private long evaluationNanos = -1;
  private boolean comparable;
  private boolean hasReadAhead;
  private @Nullable Set<RegoValue> ruleLabels;

  public DecisionRun(DecisionMaker maker, DecisionTarget target) {
    this(maker, target, null);
  }

  /** Goes on from what an interrupted evaluation of the same decision has fetched, if anything. */
  public DecisionRun(DecisionMaker maker, DecisionTarget target, @Nullable Fetches earlier) {
    this(maker, target, earlier, maker.state());
  }

  public DecisionRun(
      DecisionMaker maker, DecisionTarget target, @Nullable Fetches earlier, EngineState state) {
    this.maker = maker;
    this.target = target;
    this.state = state;
    this.measurement =
        maker.meters == null ? null : maker.meters.start(target.meterName().apply(state));
    this.prints = state.snapshot().showsPrints() ? HeldPrints.start() : null;
    this.fetches =
        maker.providers.isEmpty()
            ? null
            : Objects.requireNonNullElseGet(earlier, Fetches::new).enter();
    this.explainable = ExplainableRun.start(maker, target, state);
    this.started = now();
  }

  private long now() {
    return isWatched() ? System.nanoTime() : 0;
  }

  public boolean isWatched() {
    return measurement != null || maker.keepsInput() || explainable != null || hasPrinted();
  }

  private boolean hasPrinted() {
    return prints != null && !prints.isEmpty();
  }

  public boolean mayBeExplained() {
    return explainable != null;
  }

  /** Notes, before the report, what an authorizer has made of the decision. */
  public void concernsRequest(int status, boolean dryRun, Predicate<Value> admits) {
    Objects.requireNonNull(explainable).concerns(new RequestOutcome(status, dryRun, admits));
  }

  /** The input is undefined if it is null. */
  public Outcome evaluate(@Nullable RegoValue input) {
    long before = now();
    EngineQuery query = target.query();
    DecisionCache cache = maker.cache;
    ruleLabels = newRuleLabels();
    Outcome outcome =
        cache == null || input == null || ruleLabels != null
            ? query.evaluate(state, input, null, ruleLabels)
            : cache.evaluate(
                target.cacheKey().get(),
                state.generation(),
                query.isDeterministic(state),
                input,
                given -> query.evaluate(state, given, null, null));
    if (fetches != null
        && outcome instanceof Outcome.Failed failed
        && failed.problem().code() == ErrorCode.EVAL_INPUT
        && fetches.forgetDetached()) {
      // An entity from before the body was read can no longer load its associations.
      return evaluate(input);
    }
    evaluationNanos = now() - before;
    comparable = state.isReady();
    return outcome;
  }

  /**
   * Returns null if the log needs none. If it does, the cache is no use: it keeps only outcomes.
   */
  private @Nullable Set<RegoValue> newRuleLabels() {
    return maker.log != null && state.snapshot().tree().annotations().hasLabels()
        ? new LinkedHashSet<>()
        : null;
  }

  /** Makes the whole decision on an input that is no request. */
  public Outcome decide(@Nullable Object given, Function<? super RegoValue, Outcome> evaluation) {
    RegoValue input;
    try {
      // Objects and an adapter's lazy input stay lazy: the policy pays only for what it reads.
      input =
          given instanceof RegoValue value && !(value instanceof ComputedObject)
              ? LazyObject.detach(value)
              : maker.running.view(given);
    } catch (InputInterruption e) {
      return conclude(unusable(e), time -> CapturedInput.NONE);
    }
    long before = now();
    Outcome outcome;
    try {
      outcome = evaluation.apply(input);
    } catch (InputInterruption e) {
      outcome = unusable(e);
    }
    evaluationNanos = now() - before;
    return conclude(outcome, time -> new CapturedInput(input, List.of(), 0));
  }

  public Outcome decideWithoutInput() {
    return conclude(evaluate(null), time -> CapturedInput.UNDEFINED);
  }

  private Outcome conclude(Outcome outcome, Function<Instant, CapturedInput> input) {
    return !isWatched() || report(tag(outcome), LoggedAnswer.of(outcome), input)
        ? outcome
        : logFull();
  }

  /** The fault is neither the input's nor the policy's, and the same call may succeed later. */
  static Outcome logFull() {
    return failure(ErrorCode.NOT_READY, "the decision log is full or closed");
  }

  private static String tag(Outcome outcome) {
    if (outcome instanceof Outcome.Defined defined
        && defined.value().kind() != Value.Kind.BOOLEAN) {
      return VALUE;
    }
    return outcome instanceof Outcome.Failed ? "error" : outcome.isTrue() ? ALLOWED : DENIED;
  }

  private static Outcome unusable(RuntimeException cause) {
    return failure(ErrorCode.EVAL_INPUT, "unusable input: " + cause.getMessage());
  }

  static Outcome failure(ErrorCode code, String message) {
    return new Outcome.Failed(new LocatedProblem(code, message, Location.NONE));
  }

  /** Hands the decision on. Returns false if it must be denied, because it cannot be logged. */
  public boolean report(
      String outcome, LoggedAnswer answer, Function<Instant, CapturedInput> input) {
    long handlerNanos = now() - started;
    boolean stands = true;
    Shadow.Candidate shadow = target.shadow();
    boolean explains = explainable != null && explainable.writesDenial(outcome, answer);
    if (maker.keepsInput() || explains || hasPrinted()) {
      Instant time = maker.engine.clock().instant();
      var entry =
          new PendingEvent(
              id.toString(),
              target.path(),
              time,
              state.isReady() ? maker.logRules.at(state) : null,
              input.apply(time),
              captureFetched(),
              answer,
              ruleLabels == null ? List.of() : List.copyOf(ruleLabels),
              Math.max(0, evaluationNanos),
              handlerNanos,
              shadow == null);
      seal(entry);
      Censor censor = explains || hasPrinted() ? censor(entry) : null;
      if (censor != null && prints != null) {
        prints.release(censor::text);
      }
      stands = maker.log == null || maker.log.accept(entry);
      if (explainable != null) {
        explainable.report(entry, outcome, stands, explains ? censor : null);
      }
      if (maker.shadow != null && shadow != null && comparable) {
        maker.shadow.offer(entry, shadow);
      }
    }
    if (measurement != null) {
      measurement.record(
          stands ? outcome : Refusals.label(Refusal.UNAVAILABLE), evaluationNanos, handlerNanos);
    }
    return stands;
  }

  private Censor censor(PendingEvent entry) {
    return explainable == null ? maker.events.censor(entry) : explainable.censor(entry);
  }

  private CapturedInput captureFetched() {
    if (fetches == null) {
      return CapturedInput.UNDEFINED;
    }
    return new CapturedInput(fetches.read(maker.providers), List.of(), 0);
  }

  private void seal(PendingEvent entry) {
    Runnable lastReads = () -> readAhead(entry);
    ToLongFunction<RegoValue> sealing =
        part -> ComputedObject.seal(part, CapturedInput.HEAVIEST, lastReads);
    entry.input().seal(sealing);
    entry.fetched().seal(sealing);
  }

  private void readAhead(PendingEvent entry) {
    if (hasReadAhead) {
      return;
    }
    hasReadAhead = true;
    Supplier<PendingEvent> reading =
        () -> {
          maker.events.readAhead(entry, LogPreview::of);
          return entry;
        };
    var unused = fetches == null ? reading.get() : fetches.withoutFetching(reading);
  }

  @Override
  public void close() {
    if (explainable != null) {
      explainable.close();
    }
    if (fetches != null) {
      fetches.leave();
    }
    if (prints != null) {
      prints.close();
    }
    if (measurement != null) {
      measurement.end();
    }
  }
}
