package dev.regate.internal.language.provider;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.regate.ErrorCode;
import dev.regate.Shape;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.provider.FetchCounts.Result;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.host.JavaMapping;
import java.time.Clock;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One engine's provider, with its cache. Rego's null stands for undefined. Thread-safe. */
public final class Provider {
  /** Clients choose the keys, and must not choose how much memory the cache takes. */
  private static final int LONGEST_CACHED_KEY = 2048;

  /** Ends a loop that runs through other threads, where {@link Fetches} cannot see it. */
  private static final int MOST_AWAITED = 1024;

  final ProviderSettings settings;
  private final JavaMapping mapping;
  private final int maxDepth;
  private final @Nullable Cache<String, RegoValue> cache;
  private final Semaphore awaited = new Semaphore(MOST_AWAITED);
  private final FetchCounts counts = new FetchCounts();

  public Provider(ProviderSettings settings, JavaMapping mapping, int maxDepth, Clock clock) {
    this.settings = settings;
    this.mapping = mapping;
    this.maxDepth = maxDepth;
    ProviderSettings.Caching caching = settings.cache();
    this.cache =
        caching == null
            ? null
            : Caffeine.newBuilder()
                .maximumSize(caching.maxKeys())
                .expireAfterWrite(caching.timeToLive())
                .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
                .executor(Runnable::run)
                .build();
  }

  public Shape shape() {
    return settings.shape();
  }

  public String name() {
    return settings.name();
  }

  public FetchCounts counts() {
    return counts;
  }

  /** Returns null if the key has to be fetched. */
  @Nullable RegoValue cached(String key) {
    RegoValue value = cache == null ? null : cache.getIfPresent(key);
    if (value != null) {
      counts.add(Result.CACHED, 0);
    }
    return value;
  }

  /**
   * Calls the application.
   *
   * @param prepare runs first, within the same time
   * @throws EvaluationException if there is no answer in time
   */
  RegoValue fetch(String key, long nanosLeft, Runnable prepare) {
    if (EventLoops.isCurrentThread()) {
      throw refusal(
          "would block the event loop "
              + Thread.currentThread().getName()
              + "; make the decision on a thread that may block");
    } else if (nanosLeft <= 0) {
      throw timeout(0);
    }
    long started = System.nanoTime();
    RegoValue value;
    try {
      value = call(key, nanosLeft, prepare);
    } catch (Exception e) {
      long elapsed = System.nanoTime() - started;
      if (elapsed >= nanosLeft) {
        throw timeout(elapsed);
      } else if (e instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      counts.add(Result.ERROR, elapsed);
      Throwable cause = e instanceof ExecutionException && e.getCause() != null ? e.getCause() : e;
      throw failure("fails: " + RegoString.of(cause.toString()));
    }
    long elapsed = System.nanoTime() - started;
    if (elapsed >= nanosLeft) {
      // A function that was interrupted may have given up, and called that undefined.
      throw timeout(elapsed);
    }
    counts.add(value instanceof RegoNull ? Result.UNDEFINED : Result.FOUND, elapsed);
    if (cache != null && key.length() <= LONGEST_CACHED_KEY) {
      cache.put(key, value);
    }
    return value;
  }

  private RegoValue call(String key, long nanosLeft, Runnable prepare)
      throws ExecutionException, InterruptedException {
    Alarm alarm = Alarm.after(nanosLeft);
    try {
      prepare.run();
      Object answer = settings.function().apply(key);
      if (answer instanceof CompletionStage<?> stage) {
        answer = await(stage.toCompletableFuture());
      }
      Object content = answer instanceof Optional<?> optional ? optional.orElse(null) : answer;
      if (content instanceof Callable
          || (content instanceof Supplier && !(content instanceof Enum))) {
        // Its own properties, if it has any, are not those of the value that it would give.
        throw new IllegalArgumentException(
            "a "
                + content.getClass().getName()
                + " has no value yet: return the value, or a CompletionStage");
      }
      RegoValue value = mapping.view(answer, maxDepth);
      return cache == null ? value : LazyObject.detach(value);
    } finally {
      alarm.stop();
    }
  }

  private @Nullable Object await(CompletableFuture<?> future)
      throws ExecutionException, InterruptedException {
    if (future.isDone()) {
      return future.get();
    }
    boolean admitted = awaited.tryAcquire();
    try {
      if (!admitted) {
        throw new IllegalStateException(MOST_AWAITED + " decisions are waiting for it already");
      }
      return future.get();
    } finally {
      awaited.release(admitted ? 1 : 0);
      future.cancel(true);
    }
  }

  private EvaluationException timeout(long elapsedNanos) {
    counts.add(Result.TIMEOUT, elapsedNanos);
    return failure("takes longer than " + settings.timeLimit().toMillis() + " ms");
  }

  /** Returns the error of a fetch that is not even tried. */
  EvaluationException refusal(String reason) {
    counts.add(Result.ERROR, 0);
    return failure(reason);
  }

  private EvaluationException failure(String reason) {
    return new EvaluationException(
        ErrorCode.EVAL_PROVIDER, Location.NONE, "the provider data." + name() + " " + reason);
  }
}
