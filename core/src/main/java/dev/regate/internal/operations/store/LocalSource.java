package dev.regate.internal.operations.store;

import dev.regate.ErrorCode;
import dev.regate.PolicyException;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.operations.service.Background;
import dev.regate.internal.operations.source.Fingerprint;
import dev.regate.internal.operations.source.Sources;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;

/** The sources that the builder names, which are read as one, and again when their files change. */
public final class LocalSource {
  public static final String NAME = "files";

  private static final int MOST_UNSETTLED_LOOKS = 3;
  private static final int MOST_LOOKS_BETWEEN_RETRIES = 32;

  private final PolicyStore store;
  private final List<Consumer<Sources>> readers;
  private final List<Path> watched;
  private final ReentrantLock lock = new ReentrantLock();
  private Fingerprint tried = Fingerprint.of(List.of());
  private Fingerprint seen = tried;
  private int unsettledLooks;
  private int looksSinceTry;

  /** Zero while the last try has succeeded. */
  private int looksBetweenRetries;

  public LocalSource(PolicyStore store, List<Consumer<Sources>> readers, List<Path> watched) {
    this.store = store;
    this.readers = List.copyOf(readers);
    this.watched = List.copyOf(watched);
  }

  /** Looks twice in each interval, because a change counts when two looks agree. */
  public void watch(Background background, Duration interval) {
    if (!watched.isEmpty()) {
      Duration half = Duration.ofNanos(interval.toNanos() / 2);
      background.repeat(
          half,
          () -> {
            look();
            return half;
          });
    }
  }

  /** Reads everything now, and throws {@link PolicyException} if it does not load. */
  public void load() {
    lock.lock();
    try {
      seen = Fingerprint.of(watched);
      for (int tries = 1; !attempt(tries == MOST_UNSETTLED_LOOKS); tries++) {
        seen = Fingerprint.of(watched);
      }
    } finally {
      lock.unlock();
    }
  }

  private void look() {
    // A reload is under way. Waiting for it could hold up a listener that closes the engine.
    if (!lock.tryLock()) {
      return;
    }
    try {
      Fingerprint earlier = seen;
      seen = Fingerprint.of(watched);
      unsettledLooks = seen.equals(earlier) ? 0 : unsettledLooks + 1;
      // A file that is being written is left alone, unless the writing never ends.
      boolean settled = unsettledLooks == 0 || unsettledLooks >= MOST_UNSETTLED_LOOKS;
      boolean retry = looksBetweenRetries > 0 && ++looksSinceTry >= looksBetweenRetries;
      if (settled && (retry || !seen.equals(tried))) {
        attempt(false);
      }
    } catch (PolicyException e) {
      // The engine's status has it.
    } finally {
      lock.unlock();
    }
  }

  /** Returns false if the files changed while they were read, so that they may be a mixture. */
  private boolean attempt(boolean lastChance) {
    Problems problems = new Problems();
    Sources sources = store.compiler().newSources(problems);
    try {
      for (Consumer<Sources> reader : readers) {
        reader.accept(sources);
      }
      if (!Fingerprint.of(watched).equals(seen)) {
        if (!lastChance) {
          return false;
        }
        problems.add(ErrorCode.LOAD, Location.NONE, "the files keep changing while they are read");
      }
      tried = seen;
      store.withdraw(NAME);
      store.offer(
          NAME,
          ParsedSource.of(sources, store.compiler(), problems, store.hasOneSource()),
          () -> {});
      looksBetweenRetries = 0;
      return true;
    } catch (RuntimeException | Error e) {
      looksSinceTry = 0;
      looksBetweenRetries = Math.min(MOST_LOOKS_BETWEEN_RETRIES, 2 * looksBetweenRetries + 2);
      store.health().failed(NAME, UpdateHealth.describe(e));
      throw e;
    }
  }
}
