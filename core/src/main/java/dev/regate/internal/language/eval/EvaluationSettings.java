package dev.regate.internal.language.eval;

import dev.regate.Limits;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.provider.Provider;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What an engine is built with, apart from policies and data.
 *
 * @param ticker a monotonic source of nanoseconds, for the time limit
 * @param printer takes the lines of {@code print}; without one they are logged
 * @param indexer builds the indexes that are too large for an evaluation to wait for
 */
public record EvaluationSettings(
    Builtins builtins,
    Limits limits,
    Clock clock,
    LongSupplier ticker,
    boolean strictBuiltinErrors,
    @Nullable Consumer<String> printer,
    Executor indexer) {
  /** Has large indexes built in the background. */
  public EvaluationSettings(
      Builtins builtins,
      Limits limits,
      Clock clock,
      LongSupplier ticker,
      boolean strictBuiltinErrors,
      @Nullable Consumer<String> printer) {
    this(builtins, limits, clock, ticker, strictBuiltinErrors, printer, IndexThread::execute);
  }

  /** Finds the providers among the built-ins. */
  public List<Provider> providers() {
    List<Provider> providers = new ArrayList<>();
    for (Builtin builtin : builtins.added()) {
      if (builtin.operation() instanceof ProviderRead read) {
        providers.add(read.provider());
      }
    }
    return providers;
  }

  public EvaluationSettings withPrinter(Consumer<String> other) {
    return new EvaluationSettings(
        builtins, limits, clock, ticker, strictBuiltinErrors, other, indexer);
  }

  EvaluationSettings withTimeLimit(Duration time) {
    return new EvaluationSettings(
        builtins,
        limits.withEvaluationTime(time),
        clock,
        ticker,
        strictBuiltinErrors,
        printer,
        indexer);
  }

  /** Returns these settings with a ticker that stands still. */
  EvaluationSettings untimed() {
    return new EvaluationSettings(
        builtins, limits, clock, () -> 0, strictBuiltinErrors, printer, indexer);
  }
}
