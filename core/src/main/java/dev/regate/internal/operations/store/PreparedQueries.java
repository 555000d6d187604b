package dev.regate.internal.operations.store;

import dev.regate.PolicyException;
import dev.regate.internal.language.compile.Snapshot;
import java.util.List;

/** An engine's prepared queries, each for as long as anything can reach it. */
public final class PreparedQueries {
  private final WeakValues<PreparedQuery> decisions = new WeakValues<>();
  private final WeakValues<PreparedQuery> documents = new WeakValues<>();
  private final WeakValues<PreparedQuery> queries = new WeakValues<>();

  /**
   * Returns the query for a path that must exist. If it names rules, no update may remove them.
   *
   * @throws PolicyException if nothing is there
   */
  public PreparedQuery decision(String path, EngineState state) {
    if (!state.isReady()) {
      return decisions.get(path, PreparedQueries::forDocument);
    }
    Snapshot snapshot = state.snapshot();
    snapshot.resolve(path);
    PreparedQuery query =
        snapshot.hasRulesAt(path)
            ? decisions.get(path, PreparedQueries::forDocument)
            : document(path);
    // Now, so that the first request does not wait for it.
    query.compiledFor(state);
    return query;
  }

  /** Returns the query for a path that need not exist. */
  public PreparedQuery document(String path) {
    return documents.get(path, PreparedQueries::forDocument);
  }

  private static PreparedQuery forDocument(String path) {
    return new PreparedQuery(snapshot -> snapshot.optionalDecision(path));
  }

  /**
   * Returns the query for Rego text.
   *
   * @throws PolicyException if it does not compile
   */
  public PreparedQuery query(String rego, EngineState state) {
    PreparedQuery query = queries.get(rego, text -> new PreparedQuery(rules -> rules.query(text)));
    if (state.isReady()) {
      query.compiledFor(state);
    }
    return query;
  }

  /** Throws {@link PolicyException} if an update lacks a decision that is in use. */
  void require(Snapshot update) {
    for (String path : decisions.snapshot().keySet()) {
      update.resolve(path);
    }
  }

  void forget() {
    for (WeakValues<PreparedQuery> all : List.of(decisions, documents, queries)) {
      for (PreparedQuery query : all.snapshot().values()) {
        query.forget();
      }
    }
  }
}
