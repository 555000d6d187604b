package dev.regate.internal.eval;

import dev.regate.ErrorCode;
import dev.regate.internal.problem.EvaluationException;
import dev.regate.internal.problem.Location;
import dev.regate.internal.value.RegoArray;
import dev.regate.internal.value.RegoSet;
import dev.regate.internal.value.RegoValue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Receives what the solutions of a body yield. */
abstract class Collector {
  /** Counts what was added, so that an {@code else} can tell whether the branch before it held. */
  int yields;

  /** Returns true if no more solutions are wanted. */
  abstract boolean add(RegoValue[] keys, RegoValue value, Location location);

  /** Builds an array or a set. */
  static final class Elements extends Collector {
    private final Collection<RegoValue> elements;
    private final boolean distinct;
    private final Evaluation evaluation;

    Elements(boolean distinct, Evaluation evaluation) {
      this.elements = distinct ? new TreeSet<>() : new ArrayList<>();
      this.distinct = distinct;
      this.evaluation = evaluation;
    }

    @Override
    boolean add(RegoValue[] keys, RegoValue value, Location location) {
      if (elements.add(value)) {
        evaluation.chargeElements(1);
      }
      return false;
    }

    RegoValue result() {
      return distinct ? RegoSet.copyOf(elements) : RegoArray.copyOf(elements);
    }
  }

  /** Takes the one value of a complete rule or a function call. */
  static final class Single extends Collector {
    private final boolean firstIsEnough;
    private final String conflictMessage;
    @Nullable RegoValue result;

    Single(boolean firstIsEnough, String conflictMessage) {
      this.firstIsEnough = firstIsEnough;
      this.conflictMessage = conflictMessage;
    }

    @Override
    boolean add(RegoValue[] keys, RegoValue value, Location location) {
      if (result == null) {
        result = value;
      } else if (!result.equals(value)) {
        throw new EvaluationException(ErrorCode.EVAL_CONFLICT, location, conflictMessage);
      }
      return firstIsEnough;
    }
  }

  /** Puts values, or members of sets, below an object under construction. */
  static final class Entries extends Collector {
    private final PartialDocument document;
    private final boolean members;
    private final Evaluation evaluation;

    Entries(PartialDocument document, boolean members, Evaluation evaluation) {
      this.document = document;
      this.members = members;
      this.evaluation = evaluation;
    }

    @Override
    boolean add(RegoValue[] keys, RegoValue value, Location location) {
      PartialDocument target = document;
      for (RegoValue key : keys) {
        target = target.child(key, location);
      }
      if (members ? target.addMember(value, location) : target.set(value, location)) {
        // A tree node and its entry weigh about as much as three elements.
        evaluation.chargeElements(3L * keys.length + 1);
      }
      return false;
    }
  }
}
