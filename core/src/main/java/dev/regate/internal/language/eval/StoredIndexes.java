package dev.regate.internal.language.eval;

import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.optimize.StoredScans;
import dev.regate.internal.language.plan.PlannedDocument;
import dev.regate.internal.language.value.PathPattern;
import dev.regate.internal.language.value.RegoObject;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Builds the indexes of scans over base data before that data is put in force. Thread-safe. */
public final class StoredIndexes {
  /** A path with a variable may lead to many collections, of which few are ever scanned. */
  private static final int FEWEST_ENTRIES_OF_MANY = 256;

  /** A key may be a function of any cost, and the load or write that waits for it has to end. */
  private static final long MOST_NANOS = TimeUnit.SECONDS.toNanos(5);

  private record Index(PathPattern path, int fewestEntries, ElementTables tables) {}

  private final Set<Index> indexes = new LinkedHashSet<>();
  private final EvaluationSettings settings;

  StoredIndexes(
      RuleTree tree,
      Function<DocumentNode, PlannedDocument> plans,
      LinkTargets targets,
      EvaluationSettings settings) {
    this.settings = settings;
    StoredScans.find(
        tree,
        plans,
        (path, filter) -> {
          int fewest = path.isOnePath() ? ScanIndex.FEWEST_ELEMENTS : FEWEST_ENTRIES_OF_MANY;
          targets.index(filter).tables.forEach(each -> indexes.add(new Index(path, fewest, each)));
        });
  }

  /** Builds those that are missing along and below a path. */
  public void prepare(RegoObject data, List<String> edited) {
    long deadline = settings.ticker().getAsLong() + MOST_NANOS;
    for (Index index : indexes) {
      index.path.forEachSegment(
          data,
          edited,
          index.fewestEntries,
          segment -> index.tables.prepare(segment, settings, deadline));
    }
  }
}
