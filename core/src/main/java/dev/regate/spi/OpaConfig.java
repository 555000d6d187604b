package dev.regate.spi;

import dev.regate.Value;
import dev.regate.internal.operations.config.LayeredConfig;
import java.nio.file.Path;
import java.util.Map;

/**
 * OPA's configuration, merged from layers such as files and overrides. A later layer overrides the
 * earlier layers. Instances are immutable, so each {@code with} method returns a copy.
 *
 * <p>A mistake in the configuration causes an {@link IllegalArgumentException} that names the key.
 */
public sealed interface OpaConfig permits LayeredConfig {
  /** Returns a configuration with no keys. */
  static OpaConfig empty() {
    return LayeredConfig.EMPTY;
  }

  /**
   * Returns a copy with a YAML or JSON file as a new layer. Each {@code ${NAME}} in the file's
   * values is replaced from {@code environment}.
   */
  OpaConfig with(Path file, Map<String, String> environment);

  /**
   * Returns a copy with an object as a new layer. Each {@code ${NAME}} in the object's values is
   * replaced from {@code environment}.
   */
  OpaConfig with(Value layer, Map<String, String> environment);

  /** Returns a copy with an object as a new layer, without replacing any variables. */
  OpaConfig with(Value layer);

  /** Returns all layers merged into one object. */
  Value document();

  /** Returns the merged configuration as a section, from which you can read typed values. */
  ConfigSection read();
}
