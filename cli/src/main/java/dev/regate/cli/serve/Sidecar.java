package dev.regate.cli.serve;

import dev.regate.PolicyEngine;
import dev.regate.authz.Authorizer;
import dev.regate.authz.Decider;
import dev.regate.cli.serve.envoy.EnvoyServer;
import dev.regate.cli.serve.envoy.EnvoySettings;
import dev.regate.cli.serve.rest.Listeners;
import dev.regate.cli.serve.rest.RestServer;
import dev.regate.metrics.DecisionMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One engine and one decider behind the REST API, and behind Envoy's if that is configured. */
final class Sidecar implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Sidecar.class);

  private static final long LEAST_FLUSH_SECONDS = 5;
  private static final long MOST_FLUSH_SECONDS = 86_400;
  private static final String ENVOY_PLUGIN = "plugins.envoy_ext_authz_grpc";

  final RestServer rest;
  final @Nullable EnvoyServer envoy;

  /** The last that was opened comes first. */
  private final Deque<Runnable> closers = new ArrayDeque<>();

  private final Duration waitPeriod;
  private final Duration gracePeriod;

  /**
   * Loads the policies and starts to listen.
   *
   * @throws IllegalArgumentException if a flag or a setting is unusable
   * @throws dev.regate.PolicyException if the policies do not load
   * @throws IOException if an address cannot be bound
   */
  Sidecar(ServeOptions options, PolicyEngine.Builder builder, Map<String, String> environment)
      throws IOException, InterruptedException {
    options.others.check(environment);
    Listeners listeners = options.listen.listeners();
    Configuration config = options.configuration(environment);
    this.waitPeriod = ServeOptions.seconds(options.waitSeconds);
    this.gracePeriod = ServeOptions.seconds(options.graceSeconds);
    // The log tries for the grace period too, but never for less than it does in a library.
    config.decisionSettings.putIfAbsent(
        "decision-logs.close-timeout",
        Math.min(Math.max(gracePeriod.toSeconds(), LEAST_FLUSH_SECONDS), MOST_FLUSH_SECONDS) + "s");
    options.addSources(builder);
    CountDownLatch ready = new CountDownLatch(1);
    builder.onActivation(state -> ready.countDown());
    PolicyEngine engine =
        builder.opaConfig(config.ofEngine).settings(config.engineSettings).build();
    closers.push(engine::close);
    EnvoyServer started = null;
    try {
      PrometheusMeterRegistry registry = registry();
      EnvoySettings envoySettings = EnvoySettings.of(engine);
      Authorizer authorizer =
          envoySettings.isConfigured() ? authorizer(engine, config, registry) : null;
      Decider decider =
          authorizer == null ? decider(engine, config, registry) : authorizer.decider();
      awaitReady(engine, ready, ServeOptions.seconds(options.readySeconds));
      // Envoy's comes first, so that a health check which passes speaks for both.
      if (authorizer != null) {
        started = EnvoyServer.start(authorizer, envoySettings, config.envoyTls);
      }
      this.envoy = started;
      this.rest =
          new RestServer(
              decider,
              listeners,
              options.listen.access(),
              config.rest,
              config.authzen,
              config.plugins(),
              registry);
    } catch (IOException | InterruptedException | RuntimeException e) {
      if (started != null) {
        started.stop(Duration.ZERO);
      }
      closers.forEach(Runnable::run);
      throw e;
    }
  }

  private static PrometheusMeterRegistry registry() {
    var registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    Stream.of(
            new JvmMemoryMetrics(),
            new JvmThreadMetrics(),
            new ProcessorMetrics(),
            new UptimeMetrics(),
            new FileDescriptorMetrics())
        .forEach(meters -> meters.bindTo(registry));
    return registry;
  }

  private Authorizer authorizer(
      PolicyEngine engine, Configuration config, PrometheusMeterRegistry registry) {
    Authorizer authorizer =
        Authorizer.builder(engine)
            .settings(config.decisionSettings)
            .metrics(DecisionMetrics.of(registry))
            .build();
    closers.push(authorizer::close);
    return authorizer;
  }

  private Decider decider(
      PolicyEngine engine, Configuration config, PrometheusMeterRegistry registry) {
    if (config.envoyTls != null) {
      throw new IllegalArgumentException(
          "the settings regate.envoy.* apply only if Envoy is"
              + " served, so the configuration needs "
              + ENVOY_PLUGIN);
    }
    Decider.Builder builder = Decider.builder(engine).metrics(DecisionMetrics.of(registry));
    try {
      builder.settings(config.decisionSettings);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          e.getMessage() + " (the settings for requests and identity need " + ENVOY_PLUGIN + ")",
          e);
    }
    Decider decider = builder.build();
    closers.push(decider::close);
    return decider;
  }

  private static void awaitReady(PolicyEngine engine, CountDownLatch ready, Duration timeout)
      throws InterruptedException {
    if (!timeout.isZero() && !ready.await(timeout.toSeconds(), TimeUnit.SECONDS)) {
      throw new IllegalStateException(
          "the bundles have not loaded within --ready-timeout: " + engine.status().errors());
    }
  }

  /** Returns a line for each listener. */
  List<String> describe() {
    List<String> lines = new ArrayList<>();
    rest.addresses().forEach(address -> lines.add("Serving the REST API on " + address));
    rest.diagnosticAddresses()
        .forEach(address -> lines.add("Serving health and metrics on " + address));
    if (envoy != null) {
      lines.add("Serving Envoy on " + envoy.address());
    }
    return lines;
  }

  /** Turns readiness off, lets requests finish, and delivers the decision log. */
  @Override
  public void close() {
    LOG.info("Shutting down");
    EnvoyServer other = envoy;
    if (other != null) {
      other.startDraining();
    }
    rest.startDraining();
    try {
      Thread.sleep(waitPeriod.toMillis());
    } catch (InterruptedException e) {
      LOG.debug("The --shutdown-wait-period was interrupted, so the server stops now");
    }
    CompletableFuture<?> envoyStopped =
        other == null
            ? CompletableFuture.completedFuture(null)
            : CompletableFuture.runAsync(() -> other.stop(gracePeriod));
    try {
      rest.stop(gracePeriod);
      envoyStopped.join();
    } finally {
      closers.forEach(Runnable::run);
    }
    LOG.info("Stopped");
  }
}
