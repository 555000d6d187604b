package dev.regate.internal.language.eval;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.regate.internal.language.value.RegoCollection;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * An index's table for each collection that outlives an evaluation. Most are prepared before their
 * data is in force. Of the rest, such as those of what a rule computes, a small one is built on the
 * spot, and a large one in the background while the collection is scanned. Thread-safe.
 */
final class LastingTables<T> {
  /** So many entries take about a millisecond. */
  private static final int MOST_ENTRIES_ON_THE_SPOT = 2048;

  /** Elements may share their lists, and a table could then be far larger than the data. */
  private static final int MOST_INNER_ENTRIES = 1 << 21;

  /** Live data may replace a collection after each decision, and a table costs many scans. */
  interface Moment {
    boolean isDue(int scans, RegoCollection collection, boolean firstTable);
  }

  interface Builder<T> {
    /** Returns null if the table is too large. */
    @Nullable T build(RegoCollection collection, TableBuild budget);
  }

  private record Recent<T>(WeakReference<RegoCollection> collection, T table) {}

  /** Races on it only build a table twice. */
  private static final class Progress<T> {
    final AtomicInteger scans = new AtomicInteger();
    volatile boolean triedAhead;
    volatile boolean triedOnTheSpot;
    volatile boolean handedOver;
    volatile boolean ended;
    volatile @Nullable T table;
  }

  private final Moment moment;
  private final Builder<T> builder;

  /** Keyed by identity, and gone with the data that they index. */
  private final Cache<RegoCollection, Progress<T>> tables =
      Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

  /** One at a time, so that frequent writes queue up no tables for data that is gone. */
  private final AtomicBoolean building = new AtomicBoolean();

  private volatile boolean anyStarted;
  private volatile @Nullable Recent<T> first;

  LastingTables(Moment moment, Builder<T> builder) {
    this.moment = moment;
    this.builder = builder;
  }

  /** Returns the collection's table, or null if it is to be scanned this time. */
  @Nullable T of(RegoCollection collection, Evaluation evaluation) {
    Recent<T> known = first;
    if (known != null && known.collection().refersTo(collection)) {
      return known.table();
    }
    Progress<T> progress = tables.get(collection, absent -> new Progress<>());
    if (progress.table == null
        && !progress.handedOver
        && !progress.ended
        && moment.isDue(progress.scans.getAndIncrement(), collection, !anyStarted)) {
      start(collection, progress, evaluation);
    }
    T table = progress.table;
    if (table != null && (known == null || known.collection().refersTo(null))) {
      first = new Recent<>(new WeakReference<>(collection), table);
    }
    return table;
  }

  /**
   * Tries once to build the collection's table now.
   *
   * @param deadline the time on the ticker from which the table is left until decisions need it
   */
  void prepare(RegoCollection collection, EvaluationSettings settings, long deadline) {
    Progress<T> progress = tables.get(collection, absent -> new Progress<>());
    if (progress.table == null && !progress.ended && !progress.triedAhead) {
      progress.triedAhead = true;
      long nanosLeft = deadline - settings.ticker().getAsLong();
      if (nanosLeft > 0) {
        buildWhole(collection, progress, settings.withTimeLimit(Duration.ofNanos(nanosLeft)));
      }
    }
  }

  private void start(RegoCollection collection, Progress<T> progress, Evaluation evaluation) {
    EvaluationSettings settings = evaluation.settings;
    anyStarted = true;
    if (!progress.triedOnTheSpot && collection.size() <= MOST_ENTRIES_ON_THE_SPOT) {
      progress.triedOnTheSpot = true;
      long started = settings.ticker().getAsLong();
      progress.table =
          builder.build(collection, new TableBuild(settings, MOST_ENTRIES_ON_THE_SPOT));
      // A table must never be what takes an evaluation over its time limit.
      evaluation.extendTime(settings.ticker().getAsLong() - started);
    }
    if (progress.table == null && building.compareAndSet(false, true)) {
      try {
        settings
            .indexer()
            .execute(
                () -> {
                  try {
                    buildWhole(collection, progress, settings.untimed());
                  } finally {
                    progress.ended = true;
                    building.set(false);
                  }
                });
        progress.handedOver = true;
      } finally {
        if (!progress.handedOver) {
          building.set(false);
        }
      }
    }
  }

  private void buildWhole(
      RegoCollection collection, Progress<T> progress, EvaluationSettings settings) {
    try {
      progress.table =
          builder.build(
              collection, new TableBuild(settings, (long) collection.size() + MOST_INNER_ENTRIES));
    } catch (RuntimeException | StackOverflowError e) {
      // A decision meets the same if it gets that far, and the data must load all the same.
      LoggerFactory.getLogger(LastingTables.class).warn("An index cannot be built", e);
      progress.ended = true;
    }
  }
}
