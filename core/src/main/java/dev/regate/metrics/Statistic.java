package dev.regate.metrics;

/**
 * A counter or gauge that you can read with {@link dev.regate.authz.Decider#count}, with or without
 * Micrometer. Later releases may add statistics.
 */
public enum Statistic {
  /** The number of decision log events that are waiting for delivery. */
  LOG_QUEUED,
  /** The estimated memory, in bytes, of the events that are waiting for delivery. */
  LOG_QUEUED_BYTES,
  /**
   * Events that the log's service or sink has accepted. If the log has neither, this counts the
   * events that were passed to its other destinations.
   */
  LOG_DELIVERED,
  /** Events that the policy's drop rule has left out. */
  LOG_FILTERED,
  /** Events lost to a full buffer or spool, damage on disk, the rate limit or closing. */
  LOG_DROPPED,
  /** Decisions that were denied because the log had no room for them. */
  LOG_DENIED,
  /** Uploads and operations on the spool that failed, and exceptions from listeners. */
  LOG_FAILURES,
  /** Failures of the mask or the drop rule. */
  LOG_RULE_ERRORS,
  /** Decisions on which the shadow policy gave the same answer as the active policy. */
  SHADOW_AGREED,
  /** Decisions on which the shadow policy gave a different answer from the active policy. */
  SHADOW_DISAGREED,
  /**
   * Decisions that could not be compared, because the shadow policy needed input that the active
   * policy had not read.
   */
  SHADOW_UNJUDGED,
  /**
   * Decisions that were not compared, because the shadow engine could not keep up or had no policy
   * loaded.
   */
  SHADOW_SKIPPED,
  /** Decisions answered from the cache. */
  CACHE_HITS,
  /** Decisions that the cache did not have. */
  CACHE_MISSES,
  /** Decisions that cannot be cached. */
  CACHE_BYPASSES,
  /** The estimated memory of the cache now. */
  CACHE_BYTES,
  /** The size of the events in the decision log's spool directory now. */
  LOG_SPOOL_BYTES,
  /**
   * The number of queued events that are currently set aside in the spool directory, because their
   * destination refuses them.
   */
  LOG_SPOOL_REFUSED
}
