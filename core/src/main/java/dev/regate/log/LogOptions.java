package dev.regate.log;

import dev.regate.internal.enforcement.log.LogSettings;
import java.nio.file.Path;
import java.time.Duration;

/**
 * The options of a decision log, which start from {@code decision_logs} in the engine's OPA
 * configuration. The log is on if it has a destination. Not thread-safe. A value that is out of
 * range throws {@link IllegalArgumentException} at once.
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

  /** Sets the path that takes uploads, under the service's URL. The default is {@code /logs}. */
  LogOptions resource(String path);

  /** Adds a label to every event. */
  LogOptions label(String name, String value);

  /** Sets the path of the rule that masks events. The default is {@code system/log/mask}. */
  LogOptions maskDecision(String path);

  /** Sets the path of the rule that drops events. The default is {@code system/log/drop}. */
  LogOptions dropDecision(String path);

  /** Treats headers, cookies, query parameters and fields of these names as credentials. */
  LogOptions redact(String... names);

  /** With false, credentials are logged unless the mask removes them, as OPA does. */
  LogOptions redactCredentials(boolean redact);

  /** Bounds the memory of undelivered events. The default is 32 MiB, and the least 16 KiB. */
  LogOptions bufferBytes(long bytes);

  /** Bounds the compressed size of a batch of more than one event. The default is 32 KiB. */
  LogOptions uploadBytes(int bytes);

  /** Sets how long a batch that is not full waits. The default is between 5 and 10 seconds. */
  LogOptions uploadDelay(Duration min, Duration max);

  /** Drops the events over a rate instead of uploading them. By default there is no limit. */
  LogOptions maxPerSecond(double events);

  /** Denies a decision that the buffer has no room for, instead of dropping an event. */
  LogOptions denyWhenFull(boolean deny);

  /**
   * Keeps masked events in a folder until the service or the sink has taken them, so that they
   * outlast an outage, a restart and a crash. The folder is created if need be. Building throws
   * {@link IllegalArgumentException} if it cannot be written, or another log uses it.
   */
  LogOptions spoolDirectory(Path directory);

  /** Bounds the events in the spool directory. The default is 1 GiB, and the least 256 KiB. */
  LogOptions spoolBytes(long bytes);

  /** Sets how long flushing and closing try to deliver. The default is 5 seconds. */
  LogOptions closeTimeout(Duration timeout);
}
