package dev.regate.internal.language.eval;

import dev.regate.internal.language.plan.Reads;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a value for each string that it is asked about, as a {@link Keeper} keeps one. When they
 * weigh too much, it starts anew. Thread-safe.
 */
final class KeyedKeeper {
  /**
   * As the size limit counts, which for sets of the data's own values is several times too high.
   */
  private static final long MOST_BYTES = 32 << 20;

  private static final int BYTES_PER_ENTRY = 256;

  private record Table(Map<String, RegoValue> values, AtomicLong bytes) {}

  private final Keeper<Table> keeper;
  private final boolean ofParts;

  /**
   * Takes what the values are computed from.
   *
   * @param ofParts whether they are parts of a set, which overlap and which no evaluation holds on
   *     to, so that they do not add up against its size limit
   */
  KeyedKeeper(Reads reads, boolean ofParts) {
    this.ofParts = ofParts;
    this.keeper = new Keeper<>(reads);
  }

  /** Returns the key's value for the evaluation's data, or null if it has to be computed. */
  @Nullable RegoValue find(RegoValue key, Evaluation evaluation) {
    Table table = key instanceof RegoString ? keeper.find(evaluation) : null;
    return table == null ? null : table.values().get(key.asString());
  }

  /**
   * Returns the value. An empty one is not kept, since any text that a request makes up has one.
   *
   * @param bytesLeftBefore what the evaluation could still build before it computed the value
   */
  RegoValue keep(RegoValue key, RegoValue value, long bytesLeftBefore, Evaluation evaluation) {
    long built = bytesLeftBefore - evaluation.bytesLeft();
    if (ofParts) {
      evaluation.release(built);
    }
    if (!(key instanceof RegoString) || (value instanceof RegoCollection all && all.size() == 0)) {
      return value;
    }
    String name = key.asString();
    long bytes = built + BYTES_PER_ENTRY + 2L * name.length();
    if (bytes <= MOST_BYTES) {
      Table table = keeper.find(evaluation);
      if (table == null || table.bytes().addAndGet(bytes) > MOST_BYTES) {
        table =
            keeper.keep(new Table(new ConcurrentHashMap<>(), new AtomicLong(bytes)), evaluation);
      }
      table.values().put(name, value);
    }
    return value;
  }
}
