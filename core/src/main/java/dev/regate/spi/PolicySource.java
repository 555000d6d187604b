package dev.regate.spi;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Supplies an engine with policies and data from your own storage, such as a database or Git.
 *
 * @see dev.regate.PolicyEngine.Builder#source
 */
@FunctionalInterface
public interface PolicySource {
  /**
   * Returns the source's complete current content, which replaces the content that it returned
   * before. The engine calls this method on one thread at a time. The method may block, but it
   * should set its own timeouts and stop when it is interrupted.
   *
   * @param activeRevision the revision of this source that the engine is using, or null if none has
   *     loaded yet
   * @return the new content, or empty if {@code activeRevision} is still the newest
   * @throws Exception if the content cannot be fetched. The engine keeps its active policy, and
   *     shows the exception in its status.
   */
  Optional<PolicySet> fetch(@Nullable String activeRevision) throws Exception;
}
