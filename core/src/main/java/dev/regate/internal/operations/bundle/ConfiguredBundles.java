package dev.regate.internal.operations.bundle;

import dev.regate.Value;
import dev.regate.internal.operations.config.Section;
import dev.regate.internal.operations.service.ControlPlane;
import dev.regate.internal.operations.service.JitteredDelays;
import dev.regate.internal.operations.service.Service;
import dev.regate.internal.operations.service.StatusGauges;
import dev.regate.internal.operations.store.PolicyStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The bundles and status reports that OPA's configuration asks for. */
public final class ConfiguredBundles {
  private static final Duration LEAST_DELAY = Duration.ofMinutes(1);
  private static final Duration MOST_DELAY = Duration.ofMinutes(2);

  /** A download is copied as it grows, and then unpacked beside the policy in force. */
  private static final int HEAPS_PER_ARCHIVE = 8;

  private final ControlPlane plane;
  private final PolicyStore store;
  private final long maxBytes;
  private final Map<String, BundleSource> sources = new TreeMap<>();
  private final @Nullable StatusReporter reporter;
  private final boolean hasGauges;

  /** The name under the older key {@code bundle}, or empty. */
  private final String onlyBundle;

  /** Reads its parts of the configuration, and starts nothing. */
  public ConfiguredBundles(Section config, ControlPlane plane, PolicyStore store) {
    this.plane = plane;
    this.store = store;
    this.maxBytes =
        Math.min(
            Math.min(store.compiler().settings().limits().dataBytes(), 1 << 30),
            Runtime.getRuntime().maxMemory() / HEAPS_PER_ARCHIVE);
    SigningKeys keys = new SigningKeys(config.section("keys"));
    Path directory = Path.of(config.text("persistence_directory", ".opa"));
    Section listed = config.section("bundles");
    for (String name : listed.keys()) {
      sources.put(name, source(name, listed.section(name), keys, directory));
    }
    this.onlyBundle = config.section("bundle").text("name", "");
    Section status = config.section("status");
    this.hasGauges = StatusReporter.hasGauges(status);
    this.reporter = status.isPresent() ? new StatusReporter(status, plane, this::report) : null;
  }

  /** Returns the names under which the configured bundles reach a {@link PolicyStore}. */
  public static List<String> sourceNames(Section config) {
    List<String> names = new ArrayList<>();
    for (String name : config.section("bundles").keys()) {
      names.add(BundleSource.sourceName(name));
    }
    return names;
  }

  private BundleSource source(String name, Section bundle, SigningKeys keys, Path directory) {
    requirePeriodic(bundle);
    long largestFile = bundle.limit("size_limit_bytes", 0, Long.MAX_VALUE, Long.MAX_VALUE);
    BundleOrigin origin = origin(name, bundle);
    return new BundleSource(
        origin,
        new Unpacker(
            name, new Signing(bundle.section("signing"), keys), largestFile, store.compiler()),
        JitteredDelays.of(bundle.section("polling"), LEAST_DELAY, MOST_DELAY),
        bundle.flag("persist", false)
            ? new SavedBundle(directory, name, origin.address(), maxBytes)
            : null,
        store);
  }

  private BundleOrigin origin(String name, Section bundle) {
    String resource = bundle.text("resource", "bundles/" + name);
    if (resource.startsWith("file://")) {
      bundle.warnIgnored("service");
      return new FileOrigin(Path.of(resource.substring("file://".length())), maxBytes);
    }
    Service service = plane.serviceOfBundle(bundle);
    if (service.isRegistry()) {
      bundle.section("polling").warnIgnored("long_polling_timeout_seconds");
      return new OciOrigin(service, bundle, maxBytes);
    }
    Duration wait =
        bundle.section("polling").seconds("long_polling_timeout_seconds", Duration.ZERO);
    return new HttpOrigin(service, resource, wait, maxBytes, store.compiler().settings().clock());
  }

  static void requirePeriodic(Section section) {
    if (!section.text("trigger", "periodic").equals("periodic")) {
      throw new IllegalArgumentException(
          section.name("trigger") + " is supported only as periodic");
    }
  }

  /** Loads the saved bundles now, and the served ones in the background. */
  public void start() {
    if (sources.isEmpty() && reporter == null && !hasGauges) {
      return;
    }
    sources.values().forEach(BundleSource::restore);
    Runnable sendReport =
        reporter == null
            ? () -> {}
            : plane.background().repeat(Duration.ZERO, reporter::send)::wake;
    Runnable changed =
        () -> {
          publishGauges();
          sendReport.run();
        };
    publishGauges();
    sources.values().forEach(source -> source.start(plane.background(), changed));
  }

  private void publishGauges() {
    if (hasGauges) {
      plane.gauges().publish(this::gauges);
    }
  }

  private Map<StatusGauges.Series, Long> gauges() {
    Map<StatusGauges.Series, Long> gauges = new HashMap<>();
    sources.values().forEach(source -> source.report().addGauges(gauges));
    pluginStates()
        .forEach(
            (plugin, state) ->
                gauges.put(
                    new StatusGauges.Series(
                        "plugin_status_gauge", Map.of("name", plugin, "status", state)),
                    1L));
    return gauges;
  }

  private Map<String, String> pluginStates() {
    return sources.isEmpty()
        ? Map.of("status", "OK")
        : Map.of("status", "OK", "bundle", store.state().isReady() ? "OK" : "NOT_READY");
  }

  /** Returns the report as it would be sent now, if reports are configured. */
  public Optional<Value> statusReport() {
    return reporter == null ? Optional.empty() : Optional.of(report());
  }

  private Value report() {
    Map<String, Object> plugins = new HashMap<>();
    pluginStates().forEach((plugin, state) -> plugins.put(plugin, Map.of("state", state)));
    Map<String, Object> report =
        new HashMap<>(Map.of("labels", plane.labels(), "plugins", plugins));
    if (!sources.isEmpty()) {
      Map<String, Object> bundles = new HashMap<>();
      sources.forEach((name, source) -> bundles.put(name, source.report().fields()));
      report.put("bundles", bundles);
      if (!onlyBundle.isEmpty()) {
        report.put("bundle", bundles.get(onlyBundle));
      }
    }
    return Value.of(report);
  }
}
