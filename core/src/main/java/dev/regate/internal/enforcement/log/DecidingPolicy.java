package dev.regate.internal.enforcement.log;

import dev.regate.Outcome;
import dev.regate.internal.language.value.RegoValue;
import java.util.Map;

/** The policy and data that made a decision, whatever has been loaded since. */
public interface DecidingPolicy {
  /** Returns the revision of each bundle, by name. */
  Map<String, String> revisions();

  /** Returns false only if it has neither a mask nor a drop rule. */
  boolean mayHaveLogRules();

  /** Evaluates the document at a path, which is undefined if there is none. */
  Outcome evaluate(String path, RegoValue input);
}
