package dev.regate.authz;

import dev.regate.PolicyState;
import dev.regate.internal.language.provider.BatchFetches;
import dev.regate.internal.operations.store.EngineState;
import org.jspecify.annotations.Nullable;

/**
 * Makes several decisions with one {@link DecisionPoint}, all on the same version of the policy and
 * data. A data provider is asked only once for each key in the whole batch. Each decision is logged
 * and measured as usual.
 *
 * <p>Use and close a batch on one thread. Close it promptly, because it holds the providers'
 * answers and sessions until then.
 */
public final class DecisionBatch implements AutoCloseable {
  private final DecisionPoint point;
  private final EngineState state;
  private final BatchFetches fetches = new BatchFetches();
  private boolean closed;

  DecisionBatch(DecisionPoint point, EngineState state) {
    this.point = point;
    this.state = state;
  }

  /**
   * Returns the snapshot of policies and data that this batch uses. Pass it to {@link
   * dev.regate.Query#at} to evaluate other queries on the same snapshot.
   */
  public PolicyState state() {
    return state;
  }

  /**
   * Decides as {@link DecisionPoint#decide} does.
   *
   * @throws IllegalStateException if the batch is closed
   */
  public Decision decide(@Nullable Object input) {
    if (closed) {
      throw new IllegalStateException("the batch is closed");
    }
    return point.decide(input, state, fetches.next());
  }

  /** Closes the sessions of the data providers. The decisions already made stay usable. */
  @Override
  public void close() {
    closed = true;
    fetches.close();
  }
}
