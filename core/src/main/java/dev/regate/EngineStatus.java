package dev.regate;

import dev.regate.internal.operations.store.StatusSnapshot;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** How an engine was doing at one moment, for health checks and metrics. Immutable. */
public sealed interface EngineStatus permits StatusSnapshot {
  /**
   * Returns whether the engine has a policy to evaluate. An engine that has become ready stays
   * ready.
   */
  boolean isReady();

  /** Returns whether the engine is ready and has no {@link #errors}. */
  boolean isHealthy();

  /** Returns the names of the modules in force. */
  List<String> modules();

  /** Returns the revision of each bundle in force, by its name. */
  Map<String, String> revisions();

  /**
   * Returns an error message for each source whose latest update failed. The keys are {@code
   * files}, {@code bundles.NAME} and {@code sources.NAME}. An entry disappears when an update of
   * its source succeeds. A message can quote a policy, so do not show it to your application's
   * callers.
   */
  Map<String, String> errors();

  /**
   * Returns the likely mistakes in the policies in force, such as a reference to a field that the
   * input never has. They do not make the engine unhealthy.
   */
  List<Problem> findings();

  /** Returns when policies were last put in force. */
  Optional<Instant> lastActivation();

  /**
   * Returns how many updates have taken effect since the first policy loaded. Changes through
   * {@link LiveData} are not counted.
   */
  long reloads();

  /** Returns how many attempts to fetch or load an update have failed. */
  long failedReloads();
}
