package dev.regate.spi;

import dev.regate.internal.operations.config.Section;
import java.util.List;

/**
 * An object in OPA's configuration, which notes the keys that are read. A key may have hyphens for
 * its underscores, and any value may be given as text. A bad value gives an {@link
 * IllegalArgumentException} that names its key.
 */
public sealed interface ConfigSection permits Section {
  /** Returns whether the configuration has this object. If not, it reads as an empty one. */
  boolean isPresent();

  /** Returns the full name of a key, for a message. */
  String name(String key);

  /** Returns whether a key has a value. */
  boolean has(String key);

  /** Returns the object at a key, which {@link #finish} checks with this one. */
  ConfigSection section(String key);

  /** Returns a single value as text. */
  String text(String key, String fallback);

  /** Returns a boolean. */
  boolean flag(String key, boolean fallback);

  /** Returns a whole number, which must be in the range. */
  long number(String key, long fallback, long min, long max);

  /**
   * Returns a limit, which must be a whole number from 0 to {@code max}. A missing key counts as
   * {@code fallback}. If the number is 0, this method returns {@code forZero} instead.
   */
  long limit(String key, long fallback, long forZero, long max);

  /** Returns the items of a list, or of text with commas. */
  List<String> list(String key);

  /** Accepts keys that have no effect, and names those that are set in a warning. */
  void warnIgnored(String... keys);

  /** Throws if this object, or one taken from it, has keys that nobody has read. */
  void finish();
}
