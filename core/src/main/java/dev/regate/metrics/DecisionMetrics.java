package dev.regate.metrics;

import dev.regate.internal.enforcement.metrics.Registries;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import java.util.Objects;

/**
 * Tells a {@code Decider} or an {@code Authorizer} which Micrometer registry to report to. To use
 * it, add {@code io.micrometer:micrometer-core} to your dependencies. Instances are immutable.
 */
@SuppressWarnings("exports") // Only those who call these methods need Micrometer, and they have it.
public sealed interface DecisionMetrics permits Registries {
  /** Returns settings that report meters to the given registry. */
  static DecisionMetrics of(MeterRegistry meters) {
    return of(meters, ObservationRegistry.NOOP);
  }

  /**
   * Returns settings that report meters, and also record each decision as a Micrometer observation.
   * A tracer shows an observation as a span.
   */
  static DecisionMetrics of(MeterRegistry meters, ObservationRegistry observations) {
    return new Registries(
        Objects.requireNonNull(meters, "meters"),
        Objects.requireNonNull(observations, "observations"));
  }
}
