package dev.regate.internal.operations.store;

import dev.regate.ErrorCode;
import dev.regate.PolicyException;
import dev.regate.internal.language.problem.LocatedProblem;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.operations.service.Background;
import dev.regate.internal.operations.source.Manifest;
import dev.regate.internal.operations.source.Sources;
import dev.regate.spi.PolicySet;
import dev.regate.spi.PolicySource;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Asks an application's source for new revisions, and offers them to the store. Thread-safe. */
public final class PolledSource {
  /** A broken revision is compiled again now and then, since what it clashes with may have gone. */
  private static final int POLLS_BETWEEN_RETRIES = 16;

  private final String name;
  private final PolicySource source;
  private final PolicyStore store;
  private final ReentrantLock lock = new ReentrantLock();
  private volatile @Nullable String active;
  private @Nullable String broken;
  private int pollsSinceBroken;

  public PolledSource(String name, PolicySource source, PolicyStore store) {
    this.name = name;
    this.source = source;
    this.store = store;
  }

  /** Returns what the store and the engine's status call a source. */
  public static String statusName(String name) {
    return "sources." + name;
  }

  public void watch(Background background, Duration interval) {
    background.repeat(
        interval,
        () -> {
          poll(background);
          return interval;
        });
  }

  private void poll(Background background) {
    // A reload is under way. Waiting for it could hold up a listener that closes the engine.
    if (!lock.tryLock()) {
      return;
    }
    try {
      update(false, background::isClosed);
    } catch (PolicyException e) {
      // The engine's status has it.
    } finally {
      lock.unlock();
    }
  }

  /** Fetches now, and throws {@link PolicyException} if that fails or does not load. */
  public void load() {
    lock.lock();
    try {
      update(true, () -> false);
    } finally {
      lock.unlock();
    }
  }

  private void update(boolean evenIfBroken, BooleanSupplier closed) {
    try {
      String wasBroken = broken;
      broken = null;
      SourceRevision fetched = fetch();
      if (fetched == null || fetched.revision.equals(active)) {
        store.withdraw(statusName(name));
        store.health().recovered(statusName(name));
      } else if (evenIfBroken
          || !fetched.revision.equals(wasBroken)
          || ++pollsSinceBroken >= POLLS_BETWEEN_RETRIES) {
        broken = fetched.revision;
        pollsSinceBroken = 0;
        offer(fetched);
        broken = null;
      } else {
        broken = wasBroken;
      }
    } catch (RuntimeException | Error e) {
      // Closing interrupts a fetch, which is no fault of the source.
      if (!closed.getAsBoolean()) {
        store.health().failed(statusName(name), UpdateHealth.describe(e));
      }
      throw e;
    }
  }

  private @Nullable SourceRevision fetch() {
    Optional<PolicySet> fetched;
    try {
      fetched = Objects.requireNonNull(source.fetch(active), "fetch has returned null");
    } catch (Exception e) {
      if (e instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      PolicyException failure = failure("cannot be read: " + e);
      failure.initCause(e);
      throw failure;
    }
    if (fetched.isEmpty() && active == null) {
      throw failure(
          "has returned nothing, which means \"unchanged\", but"
              + " no revision of it has been loaded yet");
    }
    return (SourceRevision) fetched.orElse(null);
  }

  private void offer(SourceRevision fetched) {
    Problems problems = new Problems();
    Sources sources = store.compiler().newSources(problems);
    fetched.readers.forEach(reader -> reader.accept(sources));
    store.withdraw(statusName(name));
    ParsedSource parsed = ParsedSource.of(sources, store.compiler(), problems, false);
    store.offer(
        statusName(name),
        new ParsedSource(
            parsed.modules(),
            parsed.data(),
            Map.of(name, Manifest.owningNothing(fetched.revision))),
        () -> active = fetched.revision);
  }

  private PolicyException failure(String message) {
    return new PolicyException(
        List.of(new LocatedProblem(ErrorCode.LOAD, message, Location.inFile(statusName(name)))));
  }
}
