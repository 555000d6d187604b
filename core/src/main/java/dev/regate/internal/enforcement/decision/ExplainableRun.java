package dev.regate.internal.enforcement.decision;

import static dev.regate.internal.enforcement.decision.FinishedDecision.DENIED;
import static dev.regate.internal.enforcement.decision.FinishedDecision.VALUE;

import dev.regate.authz.Refusal;
import dev.regate.internal.enforcement.decision.FinishedDecision.RequestOutcome;
import dev.regate.internal.enforcement.http.Refusals;
import dev.regate.internal.enforcement.log.Censor;
import dev.regate.internal.enforcement.log.LoggedAnswer;
import dev.regate.internal.enforcement.log.PendingEvent;
import dev.regate.internal.language.eval.ExternalCalls;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.store.EngineState;
import org.jspecify.annotations.Nullable;

/** Keeps what it takes to explain one decision, and hands it to the console and the denial log. */
final class ExplainableRun implements AutoCloseable {
  private final DecisionMaker maker;
  private final DecisionTarget target;
  private final EngineState state;
  private final ExternalCalls calls = ExternalCalls.record();
  private @Nullable RequestOutcome request;

  private ExplainableRun(DecisionMaker maker, DecisionTarget target, EngineState state) {
    this.maker = maker;
    this.target = target;
    this.state = state;
  }

  /** Returns null if nothing could ask for an explanation. */
  static @Nullable ExplainableRun start(
      DecisionMaker maker, DecisionTarget target, EngineState state) {
    return maker.console != null || maker.denials.isOn()
        ? new ExplainableRun(maker, target, state)
        : null;
  }

  void concerns(RequestOutcome request) {
    this.request = request;
  }

  boolean writesDenial(String outcome, LoggedAnswer answer) {
    return verdict(outcome, answer).equals(DENIED)
        && target.shadow() != null
        && maker.denials.isOn();
  }

  private static String verdict(String outcome, LoggedAnswer answer) {
    RegoValue result = answer.result();
    return result != null && outcome.equals(VALUE) ? FinishedDecision.outcomeOf(result) : outcome;
  }

  /** It also hides the credentials in what the policy has sent and received. */
  Censor censor(PendingEvent entry) {
    return maker.events.censor(entry, calls.values());
  }

  /**
   * Hands the decision on.
   *
   * @param stands false if it is refused after all, because the log cannot take it
   * @param forDenial null unless a denial is to be written
   */
  void report(PendingEvent entry, String outcome, boolean stands, @Nullable Censor forDenial) {
    if (maker.console != null) {
      maker.console.accept(
          stands ? finished(entry, verdict(outcome, entry.answer())) : unlogged(entry));
    }
    if (forDenial != null) {
      maker.denials.write(finished(entry, DENIED), forDenial);
    }
  }

  private FinishedDecision unlogged(PendingEvent entry) {
    if (request != null) {
      int status = Refusals.status(Refusal.UNAVAILABLE);
      request = new RequestOutcome(status, request.dryRun(), request.admits());
    }
    return finished(
        entry.with(LoggedAnswer.of(DecisionRun.logFull())), Refusals.label(Refusal.UNAVAILABLE));
  }

  private FinishedDecision finished(PendingEvent entry, String outcome) {
    return new FinishedDecision(entry, outcome, state, target.query(), calls, request);
  }

  @Override
  public void close() {
    calls.close();
  }
}
