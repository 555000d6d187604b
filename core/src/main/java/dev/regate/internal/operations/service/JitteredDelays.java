package dev.regate.internal.operations.service;

import dev.regate.internal.operations.config.Section;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/** The delays of one task, at random so that replicas do not call a server in step. */
public final class JitteredDelays {
  private static final long FIRST_RETRY_NANOS = Duration.ofMillis(200).toNanos();

  private static final Duration SHORTEST = Duration.ofMillis(100);

  private final long min;
  private final long max;
  private long retry;

  public JitteredDelays(Duration min, Duration max) {
    this.min = min.toNanos();
    this.max = max.toNanos();
  }

  /** Reads {@code min_delay_seconds} and {@code max_delay_seconds}, which come as a pair. */
  public static JitteredDelays of(Section section, Duration defaultMin, Duration defaultMax) {
    Duration min = section.seconds("min_delay_seconds", defaultMin);
    Duration max = section.seconds("max_delay_seconds", defaultMax);
    if (section.has("min_delay_seconds") != section.has("max_delay_seconds")
        || min.compareTo(max) > 0) {
      throw new IllegalArgumentException(
          section.name("min_delay_seconds")
              + " and max_delay_seconds must both be set, and the minimum must not exceed the maximum");
    }
    // For 0, OPA asks without any pause.
    return max.isZero() ? new JitteredDelays(SHORTEST, SHORTEST) : new JitteredDelays(min, max);
  }

  public Duration afterSuccess() {
    retry = 0;
    return between(min, max);
  }

  /** Doubles with each failure in a row, up to the longest delay. */
  public Duration afterFailure() {
    retry = Math.min(max, Math.max(FIRST_RETRY_NANOS, 2 * retry));
    return between(retry / 2, retry);
  }

  private static Duration between(long least, long most) {
    return Duration.ofNanos(ThreadLocalRandom.current().nextLong(least, most + 1));
  }
}
