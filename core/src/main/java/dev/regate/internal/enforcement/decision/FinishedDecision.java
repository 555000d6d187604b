package dev.regate.internal.enforcement.decision;

import dev.regate.Outcome;
import dev.regate.Value;
import dev.regate.internal.enforcement.log.Censor;
import dev.regate.internal.enforcement.log.PendingEvent;
import dev.regate.internal.language.compile.Causes;
import dev.regate.internal.language.eval.ExternalCalls;
import dev.regate.internal.language.eval.Trace;
import dev.regate.internal.operations.store.EngineQuery;
import dev.regate.internal.operations.store.EngineState;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A decision with all that it has read, secrets included, so that it can be evaluated again on any
 * thread.
 *
 * @param outcome as in the meters: {@code allowed}, {@code denied}, {@code value}, {@code error} or
 *     the name of a refusal
 * @param request null unless it is an authorizer's
 */
public record FinishedDecision(
    PendingEvent event,
    String outcome,
    EngineState state,
    EngineQuery query,
    ExternalCalls calls,
    @Nullable RequestOutcome request) {
  public static final String ALLOWED = "allowed";
  public static final String DENIED = "denied";
  public static final String VALUE = "value";

  /**
   * What an authorizer has made of a decision.
   *
   * @param admits tells whether it would admit a request on some result
   */
  public record RequestOutcome(int status, boolean dryRun, Predicate<Value> admits) {}

  /** Names a result by the verdict in it, where the meters call any object a value. */
  public static String outcomeOf(Value result) {
    Value verdict = Causes.verdict(result);
    return verdict.kind() != Value.Kind.BOOLEAN ? VALUE : verdict.isTrue() ? ALLOWED : DENIED;
  }

  /** Returns whether it has neither failed nor been refused. An undefined result is an answer. */
  public boolean isAnswered() {
    return event.answer().code() == null;
  }

  /** Returns the test for whether an outcome of this query denies. It holds on to no input. */
  public Predicate<Outcome> denial() {
    if (request == null) {
      return Causes::denies;
    }
    Predicate<Value> admits = request.admits();
    return outcome ->
        outcome instanceof Outcome.Defined defined
            ? !admits.test(defined.value())
            : outcome instanceof Outcome.Undefined;
  }

  public Trace.Replay replay() {
    return new Trace.Replay(event.time(), calls);
  }

  /** Evaluates it again. The outcome is lacking unless it is of the same kind as before. */
  public Rerun explain(Censor censor) {
    Rerun rerun = Rerun.of(query, state, event.input().input(), event.provided(), replay(), censor);
    Outcome again = rerun.outcome();
    if (again instanceof Outcome.Failed failed) {
      return rerun.lacking("a second evaluation fails with " + failed.problem().code().id());
    }
    return again == null || denial().test(again) == outcome.equals(DENIED)
        ? rerun
        : rerun.lacking(
            "a second evaluation differs, because the policy"
                + " depends on the time or on random values");
  }
}
