package dev.regate;

import dev.regate.internal.operations.store.EngineState;
import java.util.List;
import java.util.Map;

/**
 * An immutable snapshot of an engine's policies, data and bundle revisions. A snapshot keeps all of
 * them in memory, so hold it only for as long as you need it.
 *
 * @see Query#at
 */
public sealed interface PolicyState permits EngineState {
  /**
   * Returns whether the snapshot has a policy. The result is false until every configured bundle
   * has loaded.
   */
  boolean isReady();

  /**
   * Returns a number that grows with each change of an engine's policy or data. Read it before an
   * evaluation to learn later whether the answer may be out of date.
   */
  long generation();

  /**
   * Returns the revision of each bundle and source, by name. A bundle's revision is an empty string
   * if its manifest does not give a revision.
   */
  Map<String, String> revisions();

  /** Returns the modules, in the order that they were loaded. */
  List<PolicyModule> modules();
}
