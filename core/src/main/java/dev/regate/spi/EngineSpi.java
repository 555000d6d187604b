package dev.regate.spi;

import dev.regate.Outcome;
import dev.regate.PolicyState;
import dev.regate.Value;
import dev.regate.internal.operations.store.RunningEngine;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The operations of an engine that you need to build a server that replaces OPA. Get an instance
 * from {@link dev.regate.PolicyEngine#spi}. It is thread-safe.
 */
public sealed interface EngineSpi permits RunningEngine {
  /**
   * Returns the labels of OPA's configuration, with this engine's {@code id} and {@code version}.
   */
  Map<String, String> labels();

  /**
   * Returns the Envoy plugin's section of OPA's configuration. By calling this method, you take
   * responsibility for the plugin's server settings. Call it before you build an authorizer, which
   * otherwise warns that those settings have no effect.
   */
  ConfigSection envoyPlugin();

  /**
   * Returns the report of OPA's Status API, or empty if OPA's configuration does not turn status
   * reports on.
   */
  Optional<Value> statusReport();

  /** Returns the operations with which a server changes data and modules for its clients. */
  RemoteWrites writes();

  /**
   * Evaluates a document against a snapshot of this engine's policies and data. Unlike {@link
   * dev.regate.authz.Decider#lookUp}, this does not count as a decision, so nothing is logged.
   *
   * @param input the policy's input, or null to leave {@code input} undefined
   */
  Outcome evaluate(PolicyState state, Lookup lookup, @Nullable Value input);

  /**
   * Returns the operations for describing the input of decisions, and for checking policies as they
   * load.
   */
  PolicyChecks checks();
}
