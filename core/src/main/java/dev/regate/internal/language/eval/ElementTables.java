package dev.regate.internal.language.eval;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.plan.Condition;
import dev.regate.internal.language.value.RegoCollection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The tables of elements by one projection, one for each collection that is scanned often. */
final class ElementTables {
  /** A collection that may not last gets its table only after this many plain scans. */
  private static final int SCANS_BEFORE_TABLE = 3;

  private static final class Visits {
    int count;
    @Nullable PositionTable table;
  }

  private static final class PassingTables {
    final Map<ElementTables, IdentityHashMap<RegoCollection, Visits>> byOwner = new HashMap<>();
  }

  private final Condition.Relation relation;
  private final LinkedProjection projection;
  private final boolean lasting;

  private final LastingTables<PositionTable> tables =
      new LastingTables<>(
          (scans, collection, firstTable) -> firstTable || scans >= SCANS_BEFORE_TABLE,
          this::build);

  ElementTables(Condition.Relation relation, LinkedProjection projection, boolean lasting) {
    this.relation = relation;
    this.projection = projection;
    this.lasting = lasting;
  }

  /** Returns null if the collection is to be scanned this time. The evaluation must be probing. */
  @Nullable PositionTable of(RegoCollection collection, Evaluation evaluation) {
    if (lasting && evaluation.environment.hasLastingData()) {
      return tables.of(collection, evaluation);
    }
    return relation == Condition.Relation.EQUAL ? passingTable(collection, evaluation) : null;
  }

  void prepare(RegoCollection collection, EvaluationSettings settings, long deadline) {
    tables.prepare(collection, settings, deadline);
  }

  private @Nullable PositionTable passingTable(RegoCollection collection, Evaluation evaluation) {
    Visits visits =
        evaluation
            .state(PassingTables.class, PassingTables::new)
            .byOwner
            .computeIfAbsent(this, absent -> new IdentityHashMap<>())
            .computeIfAbsent(collection, absent -> new Visits());
    // A table must never be what takes an evaluation over its size limit.
    if (visits.count++ == SCANS_BEFORE_TABLE && evaluation.reserveSpare(collection.size())) {
      TableBuild budget = new TableBuild(evaluation.settings, collection.size());
      PositionTable table = build(collection, budget);
      int computed = (int) Math.min(1 << 30, budget.bytesBuilt() / Builtin.BYTES_PER_ELEMENT);
      visits.table = evaluation.reserveSpare(computed) ? table : null;
    }
    return visits.table;
  }

  private @Nullable PositionTable build(RegoCollection collection, TableBuild budget) {
    return PositionTable.build(relation, projection, collection, budget);
  }
}
