package dev.regate.authz;

import dev.regate.Value;
import dev.regate.filter.Condition;
import dev.regate.internal.enforcement.decision.DecisionMaker;
import dev.regate.internal.enforcement.decision.DecisionRun;
import dev.regate.internal.enforcement.decision.FilterLookups;
import dev.regate.spi.FilterLookup;
import java.util.Optional;
import java.util.function.BiFunction;

/**
 * Computes row filters for remote clients, for a server that offers OPA's Compile API. An
 * application uses a {@link dev.regate.filter.FilterQuery} instead. This class is thread-safe.
 */
public final class RemoteFilters {
  private final DecisionMaker maker;
  private final FilterLookups lookups = new FilterLookups();

  /** Creates an instance that logs each filter as a decision of the given decider. */
  public RemoteFilters(Decider decider) {
    this.maker = decider.maker;
  }

  /**
   * Evaluates a filter's rule and its mask rule on the same snapshot of policies and data. The
   * outcome is undefined if no row passes or the rule does not exist. An error is returned in the
   * outcome instead of being thrown.
   *
   * @param answer builds the outcome's value. It receives the filter's condition, and the value of
   *     the mask rule if there is any. It may throw {@link dev.regate.filter.FilterException}.
   */
  public Decision lookUp(
      FilterLookup lookup, Value input, BiFunction<Condition, Optional<Value>, Value> answer) {
    try (var run = new DecisionRun(maker, maker.target(lookup.rule()).computed())) {
      return new Decision(
          run, run.decide(input, known -> lookups.evaluate(run.state, lookup, known, answer)));
    }
  }
}
