package dev.regate.authz;

import dev.regate.Outcome;
import dev.regate.internal.enforcement.decision.DecisionId;
import dev.regate.internal.enforcement.decision.DecisionRun;
import java.util.Map;

/**
 * The answer of a {@link DecisionPoint}: an outcome, with the ID under which it is logged. Safe to
 * share between threads.
 */
public final class Decision {
  private final DecisionId id;
  private final Outcome outcome;
  private final Map<String, String> revisions;

  Decision(DecisionRun run, Outcome outcome) {
    this.id = run.id;
    this.revisions = run.state.revisions();
    this.outcome = outcome;
  }

  /**
   * Returns this decision's ID, which is the {@code decision_id} of its event in the decision log.
   */
  public String id() {
    return id.toString();
  }

  /**
   * Returns the outcome of the evaluation. If the decision log was full and is set to deny
   * decisions, the outcome is a failure.
   */
  public Outcome outcome() {
    return outcome;
  }

  /**
   * Returns the revisions of the bundles and sources that this decision used. See {@link
   * dev.regate.PolicyState#revisions}.
   */
  public Map<String, String> revisions() {
    return revisions;
  }

  /** Returns whether the result is the boolean {@code true}. */
  public boolean isTrue() {
    return outcome.isTrue();
  }

  /**
   * Returns whether the result is {@code true}, or an object whose {@code allowed} field is {@code
   * true}.
   */
  public boolean isAllowed() {
    return outcome instanceof Outcome.Defined defined
        && defined.value().field("allowed").orElse(defined.value()).isTrue();
  }
}
