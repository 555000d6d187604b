package dev.regate.spi;

import dev.regate.Value;
import dev.regate.internal.operations.store.SourceRevision;
import java.nio.file.Path;
import java.util.Objects;

/**
 * The policies and data that a {@link PolicySource} returns for one revision. They take effect
 * together or not at all. A set is not thread-safe.
 */
public sealed interface PolicySet permits SourceRevision {
  /**
   * Returns an empty set.
   *
   * @param revision identifies the content, as a commit ID does. It must change whenever the
   *     content changes.
   */
  static PolicySet of(String revision) {
    return new SourceRevision(Objects.requireNonNull(revision, "revision"));
  }

  /**
   * Adds a Rego module from its source text. Error messages refer to the module by the given name.
   */
  PolicySet module(String name, String rego);

  /**
   * Merges an object into the root of {@code data}.
   *
   * @throws IllegalArgumentException if {@link Value#of} cannot convert it
   */
  PolicySet data(Object document);

  /**
   * Adds a file or folder, such as a Git checkout. The engine reads it as soon as {@link
   * PolicySource#fetch} returns, and it must not change until the next fetch. Inside a folder,
   * names that start with a dot are skipped.
   */
  PolicySet policies(Path path);
}
