package dev.regate;

import dev.regate.internal.language.provider.ProviderSettings;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a policy look data up in your application. When the policy reads {@code data.NAME[key]}, the
 * engine calls your function with the key. This provider answers {@code data.plans["ana"]} by
 * calling {@code plans.find("ana")}:
 *
 * <pre>{@code
 * DataProvider provider =
 *     DataProvider.of("plans", plans::find).withCache(10_000, Duration.ofSeconds(30));
 * PolicyEngine engine =
 *     PolicyEngine.builder().policies(Path.of("policies")).provider(provider).build();
 * }</pre>
 *
 * <p>A provider is immutable: each {@code with} method returns a copy.
 */
public final class DataProvider {
  private static final Duration USUAL_TIME_LIMIT = Duration.ofSeconds(5);

  final ProviderSettings settings;

  private DataProvider(ProviderSettings settings) {
    this.settings = settings;
  }

  /**
   * Creates a provider that answers {@code data.NAME[key]} with a function. The function is called
   * when the policy reads a key, and only once for each key in a decision. It runs on the thread
   * that makes the decision, so it must be thread-safe. It is never called on an event loop thread:
   * there the decision fails instead.
   *
   * @param function receives the key as text, even if the key is a number. It returns anything that
   *     can be a policy's input. Null or an empty {@code Optional} means undefined. It may also
   *     return a {@code CompletionStage} of any of these results. If it throws, the decision fails.
   * @throws IllegalArgumentException if the name is not a single Rego name, or is {@code system}
   */
  public static DataProvider of(
      String name, Function<? super String, ? extends @Nullable Object> function) {
    if (!name.matches("[A-Za-z_]\\w*") || name.equals("system")) {
      throw new IllegalArgumentException(
          "a provider cannot be named \""
              + name
              + "\": use letters, digits and underscores, with no"
              + " digit first. The name system is reserved");
    }
    Objects.requireNonNull(function, "function");
    return new DataProvider(
        new ProviderSettings(name, function, USUAL_TIME_LIMIT, null, null, Shape.any()));
  }

  /**
   * Returns a copy with another limit on how long one decision waits for this provider, in total
   * over all keys. The default is 5 seconds. The wait does not count towards {@link
   * Limits#evaluationTime}. When the time is up, the function's thread is interrupted or its future
   * is cancelled, and the decision fails.
   *
   * @throws IllegalArgumentException if the limit is less than 1 ms or more than a day
   */
  public DataProvider withTimeLimit(Duration limit) {
    return new DataProvider(settings.withTimeLimit(checked("the time limit", limit)));
  }

  /**
   * Returns a copy that caches its answers and shares them among all decisions. Undefined answers
   * are cached too, but failures are not. With a cache, each value is copied in full when it is
   * fetched.
   *
   * @throws IllegalArgumentException if {@code maxKeys} is less than 1, or the time is less than 1
   *     ms or more than a day
   */
  public DataProvider withCache(int maxKeys, Duration timeToLive) {
    if (maxKeys < 1) {
      throw new IllegalArgumentException("maxKeys must be positive, but is " + maxKeys);
    }
    return new DataProvider(
        settings.withCache(
            new ProviderSettings.Caching(maxKeys, checked("the time to live", timeToLive))));
  }

  /**
   * Returns a copy that holds a resource, such as a database session, open while the policy reads
   * this provider's answers. An entity's lazy associations then stay readable after the function
   * has returned. The supplier is called before an evaluation's first fetch. The resource is closed
   * on the same thread, once the policy has read all that it needs.
   */
  public DataProvider withSession(Supplier<? extends AutoCloseable> open) {
    return new DataProvider(settings.withSession(Objects.requireNonNull(open, "open")));
  }

  /**
   * Returns a copy that describes its answers with a shape, such as {@code Shape.of(Plan.class)}.
   * If a policy reads a field that the shape lacks, the engine reports a {@linkplain
   * EngineStatus#findings finding}.
   */
  public DataProvider withShape(Shape answer) {
    return new DataProvider(settings.withShape(Objects.requireNonNull(answer, "answer")));
  }

  private static Duration checked(String what, Duration time) {
    if (time.compareTo(Duration.ofMillis(1)) < 0 || time.compareTo(Duration.ofDays(1)) > 0) {
      throw new IllegalArgumentException(what + " must be from 1 ms to a day, but is " + time);
    }
    return time;
  }
}
