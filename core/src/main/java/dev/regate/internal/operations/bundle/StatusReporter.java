package dev.regate.internal.operations.bundle;

import dev.regate.Value;
import dev.regate.internal.operations.config.Section;
import dev.regate.internal.operations.service.ControlPlane;
import dev.regate.internal.operations.service.JitteredDelays;
import dev.regate.internal.operations.service.Service;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends the state of the bundles by OPA's Status API. Only the newest report is ever retried. */
final class StatusReporter {
  private static final Logger LOG = LoggerFactory.getLogger("dev.regate.status");
  private static final Duration IDLE = Duration.ofHours(1);

  private final @Nullable Service service;
  private final String resource;
  private final boolean console;
  private final Supplier<Value> report;
  private final JitteredDelays delays = new JitteredDelays(IDLE, IDLE);
  private boolean failing;

  StatusReporter(Section section, ControlPlane plane, Supplier<Value> report) {
    this.console = section.flag("console", false);
    this.service = uploads(section, plane) ? plane.service(section) : null;
    String partition = section.text("partition_name", "");
    this.resource = partition.isEmpty() ? "status" : "status/" + partition;
    this.report = report;
    ConfiguredBundles.requirePeriodic(section);
    section.warnIgnored("prometheus_config");
  }

  /** A section that names no service uploads to the only one, unless it is about another output. */
  private static boolean uploads(Section section, ControlPlane plane) {
    if (section.has("service")) {
      return true;
    } else if (section.flag("console", false) || hasGauges(section) || !plane.hasServices()) {
      return false;
    } else if (section.has("console") && !section.has("partition_name")) {
      LOG.warn(
          "OPA's configuration has a status section, but no"
              + " status is reported. To upload it, set {}",
          section.name("service"));
      return false;
    }
    return true;
  }

  static boolean hasGauges(Section section) {
    return section.flag("prometheus", false);
  }

  /** Sends a report, and returns the delay before the next unless something happens. */
  Duration send() {
    String json = report.get().toJson();
    if (console && !failing) {
      LOG.info("{}", json);
    }
    try {
      if (service != null) {
        service
            .post(
                resource,
                Map.of("Content-Type", "application/json"),
                json.getBytes(StandardCharsets.UTF_8))
            .requireSuccess();
      }
      failing = false;
      return delays.afterSuccess();
    } catch (IOException e) {
      if (!failing && !Thread.currentThread().isInterrupted()) {
        LOG.warn("A status report was not delivered, and is retried: {}", e.getMessage());
      }
      failing = true;
      return delays.afterFailure();
    }
  }
}
