package dev.regate;

import java.time.Duration;

/** Bounds on what an engine reads and does. Immutable. */
public final class Limits {
  static final int DEEPEST_SETTABLE = 1000;
  private static final Limits DEFAULTS =
      new Limits(256, Duration.ofSeconds(1), 64L << 20, 16 << 20, 1L << 30);

  private final int maxDepth;
  private final Duration evaluationTime;
  private final long evaluationBytes;
  private final int moduleBytes;
  private final long dataBytes;

  private Limits(
      int maxDepth,
      Duration evaluationTime,
      long evaluationBytes,
      int moduleBytes,
      long dataBytes) {
    this.maxDepth = maxDepth;
    this.evaluationTime = evaluationTime;
    this.evaluationBytes = evaluationBytes;
    this.moduleBytes = moduleBytes;
    this.dataBytes = dataBytes;
  }

  /**
   * Returns the default limits. They allow 256 levels of nesting, 1 second and 64 MiB for each
   * evaluation, 16 MiB for each module, and 1 GiB of data.
   */
  public static Limits defaults() {
    return DEFAULTS;
  }

  /** Returns how deeply JSON, YAML and Rego may nest. */
  public int maxDepth() {
    return maxDepth;
  }

  /** Returns how long one evaluation may run. */
  public Duration evaluationTime() {
    return evaluationTime;
  }

  /**
   * Returns the limit on the estimated total size, in bytes, of the values that one evaluation
   * builds.
   */
  public long evaluationBytes() {
    return evaluationBytes;
  }

  /** Returns the size of the largest Rego module that loads. */
  public int moduleBytes() {
    return moduleBytes;
  }

  /** Returns the size of the largest data file, and of the largest unpacked bundle, that loads. */
  public long dataBytes() {
    return dataBytes;
  }

  /**
   * Returns a copy with another {@link #maxDepth()}.
   *
   * @throws IllegalArgumentException unless it is from 1 to 1,000
   */
  public Limits withMaxDepth(int levels) {
    require(levels > 0 && levels <= DEEPEST_SETTABLE, "maxDepth must be from 1 to 1000", levels);
    return new Limits(levels, evaluationTime, evaluationBytes, moduleBytes, dataBytes);
  }

  /**
   * Returns a copy with another {@link #evaluationTime()}.
   *
   * @throws IllegalArgumentException unless it is positive and at most a day
   */
  public Limits withEvaluationTime(Duration time) {
    require(
        time.compareTo(Duration.ZERO) > 0 && time.compareTo(Duration.ofDays(1)) <= 0,
        "evaluationTime must be positive and at most a day",
        time);
    return new Limits(maxDepth, time, evaluationBytes, moduleBytes, dataBytes);
  }

  /**
   * Returns a copy with another {@link #evaluationBytes()}.
   *
   * @throws IllegalArgumentException unless it is positive
   */
  public Limits withEvaluationBytes(long bytes) {
    require(bytes > 0, "evaluationBytes must be positive", bytes);
    return new Limits(maxDepth, evaluationTime, bytes, moduleBytes, dataBytes);
  }

  /**
   * Returns a copy with another {@link #moduleBytes()}.
   *
   * @throws IllegalArgumentException unless it is positive
   */
  public Limits withModuleBytes(int bytes) {
    require(bytes > 0, "moduleBytes must be positive", bytes);
    return new Limits(maxDepth, evaluationTime, evaluationBytes, bytes, dataBytes);
  }

  /**
   * Returns a copy with another {@link #dataBytes()}.
   *
   * @throws IllegalArgumentException unless it is positive
   */
  public Limits withDataBytes(long bytes) {
    require(bytes > 0, "dataBytes must be positive", bytes);
    return new Limits(maxDepth, evaluationTime, evaluationBytes, moduleBytes, bytes);
  }

  private static void require(boolean valid, String rule, Object given) {
    if (!valid) {
      throw new IllegalArgumentException(rule + ", but is " + given);
    }
  }
}
