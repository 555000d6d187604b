package dev.regate.log;

import dev.regate.internal.enforcement.log.LogSettings;
import java.nio.file.Path;
import java.time.Duration;

/**
 * The options of a decision log. Their initial values come from {@code decision_logs} in the
 * engine's OPA configuration. Decisions are logged once the log has a destination, such as {@link
 * #console}, {@link #uploadTo} or {@link #sink}.
 *
 * <p>The options are not thread-safe. Each method throws {@link IllegalArgumentException} at once
 * for a value that is out of range.
 */
public sealed interface LogOptions permits LogSettings {
  /** Writes each event as a line of JSON to the logger {@code dev.regate.decisions}, at info. */
  LogOptions console(boolean console);

  /** Uploads events in gzip batches to a service in the engine's OPA configuration. */
  LogOptions uploadTo(String service);

  /**
   * Sends batches of events to your own sink. The options for uploads apply to the sink too. A log
   * cannot have both a sink and a service to upload to.
   */
  LogOptions sink(DecisionSink sink);

  /**
   * Sets the path to which events are uploaded, relative to the service's URL. The default is
   * {@code /logs}.
   */
  LogOptions resource(String path);

  /** Adds a label to every event. */
  LogOptions label(String name, String value);

  /** Sets the path of the rule that masks events. The default is {@code system/log/mask}. */
  LogOptions maskDecision(String path);

  /** Sets the path of the rule that drops events. The default is {@code system/log/drop}. */
  LogOptions dropDecision(String path);

  /**
   * Treats headers, cookies, query parameters and fields with these names as credentials, so that
   * their values are hidden in the log.
   */
  LogOptions redact(String... names);

  /**
   * Sets whether credentials are hidden in the log. If false, they are logged unless the mask rule
   * removes them, as in OPA.
   */
  LogOptions redactCredentials(boolean redact);

  /**
   * Limits the memory that undelivered events may use. The default is 32 MiB, and the minimum is 16
   * KiB.
   */
  LogOptions bufferBytes(long bytes);

  /**
   * Limits the compressed size of an uploaded batch. A batch with a single event may be larger. The
   * default is 32 KiB.
   */
  LogOptions uploadBytes(int bytes);

  /**
   * Sets how long to wait before uploading a batch that is not full. The default is between 5 and
   * 10 seconds.
   */
  LogOptions uploadDelay(Duration min, Duration max);

  /**
   * Limits how many events are uploaded each second. Events over the limit are dropped. By default
   * there is no limit.
   */
  LogOptions maxPerSecond(double events);

  /**
   * Sets what happens when the buffer has no room for a decision's event. If true, the decision is
   * denied. If false, an event is dropped.
   */
  LogOptions denyWhenFull(boolean deny);

  /**
   * Stores events on disk, after masking, until the service or the sink has accepted them. They
   * then survive an outage, a restart or a crash. The folder is created if necessary. Building the
   * authorizer or decider throws {@link IllegalArgumentException} if the folder is not writable, or
   * another log uses it.
   */
  LogOptions spoolDirectory(Path directory);

  /**
   * Limits the total size of the events in the {@link #spoolDirectory}. The default is 1 GiB, and
   * the minimum is 256 KiB.
   */
  LogOptions spoolBytes(long bytes);

  /**
   * Sets how long flushing or closing the log waits for events to be delivered. The default is 5
   * seconds.
   */
  LogOptions closeTimeout(Duration timeout);
}
