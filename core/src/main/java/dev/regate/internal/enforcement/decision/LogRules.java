package dev.regate.internal.enforcement.decision;

import dev.regate.ErrorCode;
import dev.regate.Outcome;
import dev.regate.PolicyEngine;
import dev.regate.PolicyState;
import dev.regate.Query;
import dev.regate.internal.enforcement.log.DecidingPolicy;
import dev.regate.internal.enforcement.log.LogSettings;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.store.EngineState;
import java.lang.ref.SoftReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The mask and the drop rule, as they are in the state that made a decision. Where live data
 * changes with each request, every queued event has a state of its own, which the log's buffer
 * cannot weigh. So a state is kept only if a rule needs it, and only while there is memory.
 */
final class LogRules {
  private final PolicyEngine engine;
  private final boolean atUsualPaths;
  private final Map<String, Query> queries = new ConcurrentHashMap<>();
  private volatile @Nullable Pinned latest;

  LogRules(PolicyEngine engine, LogSettings settings) {
    this.engine = engine;
    String mask = settings.maskDecision();
    boolean usualMask = DecisionTarget.inOpaForm(mask).equals(LogSettings.USUAL_MASK);
    if (!usualMask) {
      // A misspelt mask would hide nothing, and nobody would notice.
      queries.put(mask, engine.query(mask));
    }
    this.atUsualPaths =
        usualMask
            && DecisionTarget.inOpaForm(settings.dropDecision()).equals(LogSettings.USUAL_DROP);
  }

  DecidingPolicy at(PolicyState state) {
    Pinned known = latest;
    if (known == null || known.generation != state.generation()) {
      known = new Pinned((EngineState) state);
      latest = known;
    }
    return known;
  }

  private boolean mayExistIn(EngineState state) {
    return !atUsualPaths
        || state.data().field("system").flatMap(system -> system.field("log")).isPresent()
        || state.snapshot().hasRulesAt("system/log");
  }

  private final class Pinned implements DecidingPolicy {
    private final long generation;
    private final Map<String, String> revisions;
    private final @Nullable SoftReference<EngineState> state;

    Pinned(EngineState state) {
      this.generation = state.generation();
      this.revisions = state.revisions();
      this.state = mayExistIn(state) ? new SoftReference<>(state) : null;
    }

    @Override
    public Map<String, String> revisions() {
      return revisions;
    }

    @Override
    public boolean mayHaveLogRules() {
      return state != null;
    }

    @Override
    public Outcome evaluate(String path, RegoValue input) {
      if (state == null) {
        return new Outcome.Undefined();
      }
      EngineState kept = state.get();
      return kept == null
          ? DecisionRun.failure(
              ErrorCode.SIZE_LIMIT, "there was no memory to keep the decision's data")
          : queries.computeIfAbsent(path, engine::optionalQuery).at(kept).evaluate(input);
    }
  }
}
