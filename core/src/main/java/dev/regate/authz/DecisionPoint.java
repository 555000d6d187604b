package dev.regate.authz;

import dev.regate.Outcome;
import dev.regate.Value;
import dev.regate.internal.enforcement.decision.DecisionMaker;
import dev.regate.internal.enforcement.decision.DecisionRun;
import dev.regate.internal.enforcement.decision.DecisionTarget;
import dev.regate.internal.language.provider.Fetches;
import dev.regate.internal.operations.store.EngineState;
import dev.regate.spi.Lookup;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes decisions with one rule. Get it from {@link Decider#point}, which says how its decisions
 * are logged and measured, and call {@link #decide} with each input.
 *
 * <p>It is thread-safe, so keep it and share it. As long as your code holds it, the engine refuses
 * any policy update that lacks its rules.
 */
public final class DecisionPoint {
  private static final Logger LOG = LoggerFactory.getLogger(Decider.class);

  private final DecisionMaker maker;
  private final DecisionTarget target;

  DecisionPoint(DecisionMaker maker, DecisionTarget target) {
    this.maker = maker;
    this.target = target;
  }

  /**
   * Returns a decision point for a path that need not exist, as in {@link Decider#lookUp}. Its
   * decisions are undefined while its rules are missing. Unlike {@link Decider#point}, it never
   * makes the engine refuse an update that removes the rules.
   */
  public static DecisionPoint of(Decider decider, Lookup lookup) {
    return new DecisionPoint(decider.maker, decider.maker.target(lookup));
  }

  /**
   * Makes a decision for an input, which is anything that {@link dev.regate.Value#of} converts. A
   * null input becomes Rego's {@code null}. An error is returned in the decision's outcome instead
   * of being thrown.
   */
  public Decision decide(@Nullable Object input) {
    return decide(input, maker.state(), null);
  }

  Decision decide(@Nullable Object input, EngineState state, @Nullable Fetches fetches) {
    try (DecisionRun run = new DecisionRun(maker, target, fetches, state)) {
      return new Decision(run, run.decide(input, run::evaluate));
    }
  }

  /** Decides on each input in one {@link #batch}, and returns the decisions in the same order. */
  public List<Decision> decideAll(Iterable<? extends @Nullable Object> inputs) {
    List<Decision> decisions = new ArrayList<>();
    try (DecisionBatch batch = batch()) {
      for (Object input : inputs) {
        decisions.add(batch.decide(input));
      }
    }
    return decisions;
  }

  /**
   * Decides on each element in one {@link #batch}, and returns a new list of those that are {@link
   * Decision#isAllowed allowed}, in their order. An element whose decision fails is left out, and a
   * warning is logged.
   *
   * @param toInput returns the policy's input for an element. If it throws, this method throws the
   *     same exception.
   */
  public <T extends @Nullable Object> List<T> filter(
      Iterable<? extends T> elements, Function<? super T, ? extends @Nullable Object> toInput) {
    List<T> allowed = new ArrayList<>();
    int failures = 0;
    String firstFailure = null;
    try (DecisionBatch batch = batch()) {
      for (T element : elements) {
        Decision decision = batch.decide(toInput.apply(element));
        if (decision.isAllowed()) {
          allowed.add(element);
        } else if (decision.outcome() instanceof Outcome.Failed failed && failures++ == 0) {
          firstFailure = decision.id() + ": " + Value.of(failed.problem().toString());
        }
      }
    }
    if (failures > 0) {
      LOG.warn(
          "Filtering by the rule {} left out {} of the elements, because"
              + " their decisions failed. The first failure is {}",
          target.path(),
          failures,
          firstFailure);
    }
    return allowed;
  }

  /**
   * Opens a batch on the policy and data that are in force now, for a caller that may stop early or
   * makes its inputs as it goes.
   */
  public DecisionBatch batch() {
    return new DecisionBatch(this, maker.state());
  }

  /**
   * Records a decision whose outcome your own function computes, as a row filter does. The decision
   * is logged and measured under this point's path. It is neither cached nor compared with a shadow
   * policy.
   *
   * @param evaluation receives the input as a Rego value, and runs on the calling thread. If it
   *     throws, nothing is logged.
   */
  public Decision compute(@Nullable Object input, Function<Value, Outcome> evaluation) {
    try (DecisionRun run = new DecisionRun(maker, target.computed())) {
      return new Decision(run, run.decide(input, evaluation));
    }
  }
}
