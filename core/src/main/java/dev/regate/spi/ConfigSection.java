package dev.regate.spi;

import dev.regate.internal.operations.config.Section;
import java.util.List;

/**
 * Reads the keys of one object in OPA's configuration. The section remembers which keys you have
 * read, so that {@link #finish} can report the others as mistakes.
 *
 * <p>The configuration may spell a key with hyphens instead of underscores, and may give any value
 * as text. Reading an invalid value throws an {@link IllegalArgumentException} that names the key.
 */
public sealed interface ConfigSection permits Section {
  /**
   * Returns whether the configuration has this section. A missing section behaves as if it were
   * empty.
   */
  boolean isPresent();

  /** Returns a key's full name in the configuration, for use in an error message. */
  String name(String key);

  /** Returns whether a key has a value. */
  boolean has(String key);

  /**
   * Returns the section nested under a key. Calling {@link #finish} on this section checks the
   * nested section too.
   */
  ConfigSection section(String key);

  /** Returns a key's single value as text, or {@code fallback} if the key is missing. */
  String text(String key, String fallback);

  /** Returns a key's value as a boolean, or {@code fallback} if the key is missing. */
  boolean flag(String key, boolean fallback);

  /**
   * Returns a key's value, which must be a whole number from {@code min} to {@code max}, or {@code
   * fallback} if the key is missing.
   */
  long number(String key, long fallback, long min, long max);

  /**
   * Returns a limit, which must be a whole number from 0 to {@code max}. A missing key counts as
   * {@code fallback}. If the number is 0, this method returns {@code forZero} instead.
   */
  long limit(String key, long fallback, long forZero, long max);

  /** Returns the items of a key's value, which may be a list or comma-separated text. */
  List<String> list(String key);

  /** Accepts keys that Regate does not act on. If any of them are set, a warning names them. */
  void warnIgnored(String... keys);

  /**
   * Throws {@link IllegalArgumentException} if this section has a key that was never read. The
   * sections obtained through {@link #section} are checked too.
   */
  void finish();
}
