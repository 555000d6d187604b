package dev.regate.internal.operations.service;

import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.operations.config.Section;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the parts that speak OPA's protocols share within one engine. Thread-safe. */
public final class ControlPlane implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("dev.regate.config");
  private static final List<String> ENVOY_SERVER_KEYS =
      List.of(
          "addr",
          "enable-performance-metrics",
          "enable-reflection",
          "grpc-max-recv-msg-size",
          "grpc-max-send-msg-size",
          "grpc-request-duration-seconds-buckets",
          "proto-descriptor",
          "skip-request-body-parse");

  private final Map<String, Service> services = new TreeMap<>();
  private final RegoObject labels;
  private @Nullable RegoObject labelsWithId;
  private final Section decisionLogs;
  private final Section envoy;
  private volatile boolean servesEnvoy;
  private final AtomicBoolean envoyServerKeysSeen = new AtomicBoolean();
  private final Background background;
  private final StatusGauges gauges = new StatusGauges();

  /** Reads its parts of the configuration, and starts nothing. */
  public ControlPlane(Section config, Clock clock, @Nullable ScheduledExecutorService scheduler) {
    Section listed = config.section("services");
    for (String name : listed.keys()) {
      services.put(
          name, new Service(listed.section(name), config.section("keys"), System.getenv(), clock));
    }
    ObjectBuilder all = RegoObject.builder();
    for (Map.Entry<String, String> label : config.texts("labels").entrySet()) {
      all.put(label.getKey(), RegoString.of(label.getValue()));
    }
    String version = ControlPlane.class.getPackage().getImplementationVersion();
    this.labels =
        all.put("version", RegoString.of(version == null ? "regate" : "regate-" + version)).build();
    this.decisionLogs = config.handOver("decision_logs");
    this.envoy = envoy(config.section("plugins"));
    this.background = new Background("regate-background", scheduler);
    config.warnIgnored(
        "caching",
        "default_authorization_decision",
        "default_decision",
        "distributed_tracing",
        "nd_builtin_cache",
        "server",
        "storage");
  }

  private static Section envoy(Section plugins) {
    String older = "envoy.ext_authz.grpc";
    Section envoy = plugins.section(plugins.has(older) ? older : "envoy_ext_authz_grpc");
    // These count as known, though their readers come after the configuration is checked.
    envoy.text("path", "");
    envoy.flag("dry-run", false);
    for (String key : ENVOY_SERVER_KEYS) {
      envoy.has(key);
    }
    return envoy;
  }

  /** Returns the configured labels, with this engine's {@code id} and {@code version}. */
  public synchronized RegoObject labels() {
    if (labelsWithId == null) {
      // Only now, since a random ID starts the security providers.
      labelsWithId =
          RegoObject.builder()
              .putAll(labels)
              .put("id", RegoString.of(UUID.randomUUID().toString()))
              .build();
    }
    return labelsWithId;
  }

  /** Returns {@code decision_logs}, which its reader finishes. */
  public Section decisionLogs() {
    return decisionLogs;
  }

  /** Returns the Envoy plugin's settings, of which {@code path} and {@code dry-run} apply. */
  public Section envoy() {
    if (!envoyServerKeysSeen.getAndSet(true)) {
      ENVOY_SERVER_KEYS.forEach(envoy::warnIgnored);
    }
    return envoy;
  }

  /** Returns the Envoy plugin's settings to a server, which answers for the rest of them. */
  public Section envoyForServer() {
    envoyServerKeysSeen.set(true);
    servesEnvoy = true;
    return envoy;
  }

  /** Returns whether a server has taken the Envoy plugin's settings. */
  public boolean servesEnvoy() {
    return servesEnvoy;
  }

  public Background background() {
    return background;
  }

  public StatusGauges gauges() {
    return gauges;
  }

  public boolean hasServices() {
    return !services.isEmpty();
  }

  /** Returns the service that a section names, which it need not if there is only one. */
  public Service service(Section user) {
    String name =
        user.text("service", services.size() == 1 ? services.keySet().iterator().next() : "");
    return service(user.name("service"), name);
  }

  /** As {@link #service(Section)}, but takes the first of several, where OPA takes any. */
  public Service serviceOfBundle(Section bundle) {
    if (services.size() < 2 || bundle.has("service")) {
      return service(bundle);
    }
    String first = services.keySet().iterator().next();
    LOG.warn(
        "{} is not set, so the service {} is used, which is the first of {}",
        bundle.name("service"),
        first,
        services.keySet());
    return service(first);
  }

  public Service service(String name) {
    return service("the service " + name, name);
  }

  private Service service(String setting, String name) {
    Service service = services.get(name);
    if (service == null) {
      throw new IllegalArgumentException(
          setting + " must be one of the services " + services.keySet());
    }
    return service;
  }

  @Override
  public void close() {
    background.close();
    services.values().forEach(Service::close);
  }
}
