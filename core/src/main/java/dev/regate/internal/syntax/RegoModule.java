package dev.regate.internal.syntax;

import dev.regate.RegoVersion;
import dev.regate.internal.problem.Location;
import java.util.List;

/**
 * One file of Rego.
 *
 * @param packagePath the package, without the leading {@code data}
 * @param imports those of {@code data} and {@code input}; the parser consumes the others
 */
public record RegoModule(
    Location location,
    RegoVersion version,
    List<String> packagePath,
    List<Import> imports,
    List<Rule> rules) {
  /** The path starts with {@code data} or {@code input}. The alias defaults to its last part. */
  public record Import(Location location, List<String> path, String alias) {}
}
