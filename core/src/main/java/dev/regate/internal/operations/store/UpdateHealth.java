package dev.regate.internal.operations.store;

import dev.regate.PolicyException;
import dev.regate.Value;
import dev.regate.internal.language.syntax.RegoModule;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Notes and logs how updates go. Thread-safe. */
public final class UpdateHealth {
  private static final Logger LOG = LoggerFactory.getLogger("dev.regate.reload");

  private final Clock clock;
  private final LoadChecks checks;
  private final Map<String, String> errors = new TreeMap<>();
  private List<String> modules = List.of();
  private Map<String, String> revisions = Map.of();
  private @Nullable Instant lastActivation;
  private long reloads;
  private long failures;

  UpdateHealth(Clock clock, LoadChecks checks) {
    this.checks = checks;
    this.clock = clock;
  }

  synchronized void activated(Set<String> sources, EngineState state) {
    LOG.atLevel(lastActivation == null && state.revisions().isEmpty() ? Level.DEBUG : Level.INFO)
        .log("Activated {} with the revisions {}", sources, Value.of(state.revisions()));
    reloads += lastActivation == null ? 0 : 1;
    lastActivation = clock.instant();
    List<String> names = new ArrayList<>();
    for (RegoModule module : state.snapshot().modules()) {
      names.add(module.location().source().name());
    }
    modules = List.copyOf(names);
    revisions = state.revisions();
    errors.keySet().removeAll(sources);
  }

  /** Returns the text for a failure: the message alone if it is one that is expected. */
  public static String describe(Throwable failure) {
    boolean expected = failure instanceof PolicyException || failure instanceof IOException;
    return expected && failure.getMessage() != null ? failure.getMessage() : failure.toString();
  }

  /** A failure that repeats is logged once. */
  public synchronized void failed(String source, String message) {
    failures++;
    if (!message.equals(errors.put(source, message)) && !thrownAtStart(source)) {
      LOG.warn("The update of {} has failed: {}", source, message);
    }
  }

  private boolean thrownAtStart(String source) {
    return lastActivation == null && source.equals(LocalSource.NAME);
  }

  public synchronized void recovered(String source) {
    errors.remove(source);
  }

  public synchronized StatusSnapshot status() {
    return new StatusSnapshot(
        lastActivation != null,
        modules,
        revisions,
        Collections.unmodifiableMap(new TreeMap<>(errors)),
        checks.findings(),
        Optional.ofNullable(lastActivation),
        reloads,
        failures);
  }
}
