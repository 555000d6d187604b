package dev.regate.internal.enforcement.log;

import dev.regate.internal.operations.service.ControlPlane;
import dev.regate.internal.operations.service.Service;
import dev.regate.log.DecisionListener;
import dev.regate.log.DecisionSink;
import dev.regate.log.LogOptions;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The options of a log while they are collected. Whatever starts from them copies what it needs.
 */
public final class LogSettings implements LogOptions {
  public static final String USUAL_MASK = "system/log/mask";
  public static final String USUAL_DROP = "system/log/drop";
  static final long SMALLEST_BUFFER = 16 << 10;
  private static final long SMALLEST_SPOOL = 256 << 10;
  private static final Duration LONGEST = Duration.ofDays(1);

  final List<DecisionListener> listeners = new ArrayList<>();
  private final Map<String, String> labels = new HashMap<>();
  private final List<String> credentials = new ArrayList<>(CredentialNames.USUAL);
  String maskDecision = USUAL_MASK;
  String dropDecision = USUAL_DROP;
  private boolean redactCredentials = true;
  boolean console;
  @Nullable Service service;
  private @Nullable DecisionSink sink;
  String resource = "/logs";
  long bufferBytes = 32 << 20;
  int uploadBytes = 32 << 10;
  Duration minDelay = Duration.ofSeconds(5);
  Duration maxDelay = Duration.ofSeconds(10);
  double maxPerSecond = Double.POSITIVE_INFINITY;
  boolean denyWhenFull;
  @Nullable Path spoolDirectory;
  long spoolBytes = 1 << 30;
  Duration closeTimeout = Duration.ofSeconds(5);
  private final ControlPlane plane;

  public LogSettings(ControlPlane plane) {
    this.plane = plane;
    plane.labels().asMap().forEach((name, value) -> labels.put(name, value.asString()));
  }

  public void listener(DecisionListener listener) {
    listeners.add(Objects.requireNonNull(listener, "listener"));
  }

  public boolean hasDestination() {
    return console || service != null || sink != null || !listeners.isEmpty();
  }

  /** Returns what takes the batches, or null if nothing does. */
  @Nullable BatchReceiver batchReceiver() {
    if (service != null) {
      return BatchReceiver.of(service, resource);
    }
    return sink == null ? null : BatchReceiver.of(sink);
  }

  public String maskDecision() {
    return maskDecision;
  }

  public String dropDecision() {
    return dropDecision;
  }

  public Duration closeTimeout() {
    return closeTimeout;
  }

  public Events events(Clock clock) {
    return new Events(
        labels,
        maskDecision,
        dropDecision,
        redactCredentials ? new CredentialNames(credentials) : null,
        clock);
  }

  @Override
  public LogOptions console(boolean console) {
    this.console = console;
    return this;
  }

  @Override
  public LogOptions uploadTo(String service) {
    this.service = plane.service(Objects.requireNonNull(service, "service"));
    return this;
  }

  @Override
  public LogOptions sink(DecisionSink sink) {
    this.sink = Objects.requireNonNull(sink, "sink");
    return this;
  }

  @Override
  public LogOptions resource(String path) {
    this.resource = Objects.requireNonNull(path, "path");
    return this;
  }

  @Override
  public LogOptions label(String name, String value) {
    labels.put(Objects.requireNonNull(name, "name"), Objects.requireNonNull(value, "value"));
    return this;
  }

  @Override
  public LogOptions maskDecision(String path) {
    this.maskDecision = Objects.requireNonNull(path, "path");
    return this;
  }

  @Override
  public LogOptions dropDecision(String path) {
    this.dropDecision = Objects.requireNonNull(path, "path");
    return this;
  }

  @Override
  public LogOptions redact(String... names) {
    require(Arrays.stream(names).noneMatch(String::isBlank), "a name to redact is blank");
    credentials.addAll(List.of(names));
    return this;
  }

  @Override
  public LogOptions redactCredentials(boolean redact) {
    this.redactCredentials = redact;
    return this;
  }

  @Override
  public LogOptions bufferBytes(long bytes) {
    require(bytes >= SMALLEST_BUFFER, "the buffer needs 16384 bytes or more, but has " + bytes);
    this.bufferBytes = bytes;
    return this;
  }

  @Override
  public LogOptions uploadBytes(int bytes) {
    require(bytes > 0, "the size of an upload must be positive, but is " + bytes);
    this.uploadBytes = bytes;
    return this;
  }

  @Override
  public LogOptions uploadDelay(Duration min, Duration max) {
    require(
        !min.isNegative() && min.compareTo(max) <= 0 && max.compareTo(LONGEST) <= 0,
        "min-delay must not exceed max-delay, and both must be from 0 to a day, but they are "
            + min
            + " and "
            + max);
    this.minDelay = min;
    this.maxDelay = max;
    return this;
  }

  @Override
  public LogOptions maxPerSecond(double events) {
    require(events > 0, "the rate of events must be positive, but is " + events);
    this.maxPerSecond = events;
    return this;
  }

  @Override
  public LogOptions denyWhenFull(boolean deny) {
    this.denyWhenFull = deny;
    return this;
  }

  @Override
  public LogOptions spoolDirectory(Path directory) {
    require(!directory.toString().isEmpty(), "the spool directory must not be an empty path");
    this.spoolDirectory = directory.toAbsolutePath();
    return this;
  }

  @Override
  public LogOptions spoolBytes(long bytes) {
    require(bytes >= SMALLEST_SPOOL, "the spool needs 262144 bytes or more, but has " + bytes);
    this.spoolBytes = bytes;
    return this;
  }

  @Override
  public LogOptions closeTimeout(Duration timeout) {
    require(
        !timeout.isNegative() && timeout.compareTo(LONGEST) <= 0,
        "the timeout must be from 0 to a day, but is " + timeout);
    this.closeTimeout = timeout;
    return this;
  }

  /** Refuses options that contradict each other. */
  public void validate() {
    require(
        service == null || sink == null, "a decision log cannot have both a service and a sink");
    require(
        spoolDirectory == null || service != null || sink != null,
        "a decision log with a spool directory needs a service or a sink to deliver to:"
            + " set decision-logs.service, or remove decision-logs.spool-directory");
    require(
        !denyWhenFull || Double.isInfinite(maxPerSecond),
        "a decision log that denies instead of dropping cannot have a rate limit:"
            + " remove decision-logs.deny-when-full or decision-logs.max-per-second");
    require(
        !denyWhenFull || hasDestination(),
        "a decision log that denies instead of dropping needs a"
            + " destination: set decision-logs.service or"
            + " decision-logs.console, or remove decision-logs.deny-when-full");
  }

  private static void require(boolean condition, String complaint) {
    if (!condition) {
      throw new IllegalArgumentException(complaint);
    }
  }
}
