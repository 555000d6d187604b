package dev.regate.internal.language.eval;

import dev.regate.ErrorCode;
import dev.regate.Value;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoValue;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Receives what the solutions of a body yield. */
abstract class Collector {
  /** Counts what was added, so that an {@code else} can tell whether the branch before it held. */
  int yields;

  /** Whether the running rule yields members of a set at its keys, rather than the value there. */
  boolean members;

  /** Returns true if no more solutions are wanted. */
  abstract boolean add(RegoValue[] keys, RegoValue value, Location location);

  /** Adds each value of a collection, with no keys. Returns true if no more are wanted. */
  boolean addAll(RegoCollection values, Location location, Evaluation evaluation) {
    for (int i = 0, size = values.size(); i < size; i++) {
      evaluation.tick();
      if (add(ValuePaths.NONE, values.valueAt(i), location)) {
        return true;
      }
    }
    return false;
  }

  abstract @Nullable RegoValue result();

  /** Returns the collector of a comprehension. */
  static Collector of(Value.Kind kind, Evaluation evaluation) {
    return kind == Value.Kind.OBJECT
        ? new Entries(new PartialDocument(), evaluation)
        : new Elements(kind == Value.Kind.SET, evaluation);
  }

  /** Builds an array or a set. */
  static final class Elements extends Collector {
    /** From this size on, a set drops its repeats before it grows. */
    private static final int LARGE = 256;

    private final boolean distinct;
    private final Evaluation evaluation;
    private RegoValue[] elements = ValuePaths.NONE;
    private int size;
    private int charged;

    Elements(boolean distinct, Evaluation evaluation) {
      this.distinct = distinct;
      this.evaluation = evaluation;
    }

    @Override
    boolean add(RegoValue[] keys, RegoValue value, Location location) {
      yields++;
      if (size == elements.length) {
        grow();
      }
      elements[size++] = value;
      return false;
    }

    /** Each element counts twice: a scalar that was made for it has not been charged in full. */
    private void charge() {
      evaluation.chargeElements(2L * Math.max(0, size - charged));
      charged = Math.max(size, charged);
    }

    private void grow() {
      if (distinct && size >= LARGE) {
        size = RegoSet.sortDistinct(elements, size);
      }
      if (size * 2 >= elements.length) {
        charge();
        elements = Arrays.copyOf(elements, Math.max(2, 2 * elements.length));
      }
    }

    @Override
    RegoValue result() {
      if (size == 0) {
        return distinct ? RegoSet.EMPTY : RegoArray.EMPTY;
      }
      charge();
      RegoValue[] exact = size == elements.length ? elements : Arrays.copyOf(elements, size);
      return distinct ? RegoSet.of(exact) : RegoArray.of(exact);
    }
  }

  /** Looks for one member of a set. */
  static final class Search extends Collector {
    private final RegoValue wanted;
    private final boolean mayStop;
    private boolean found;

    Search(RegoValue wanted, boolean mayStop) {
      this.wanted = wanted;
      this.mayStop = mayStop;
    }

    @Override
    boolean add(RegoValue[] keys, RegoValue value, Location location) {
      yields++;
      found = found || wanted.equals(value);
      return found && mayStop;
    }

    @Override
    boolean addAll(RegoCollection values, Location location, Evaluation evaluation) {
      if (!(values instanceof RegoSet set)) {
        return super.addAll(values, location, evaluation);
      }
      yields += set.size();
      found = found || set.contains(wanted);
      return found && mayStop;
    }

    @Override
    RegoBoolean result() {
      return RegoBoolean.of(found);
    }
  }

  /** Takes the one value of a complete rule or a function call. */
  static final class Single extends Collector {
    private final boolean firstIsEnough;
    private final DocumentNode node;
    private @Nullable RegoValue result;

    Single(boolean firstIsEnough, DocumentNode node) {
      this.firstIsEnough = firstIsEnough;
      this.node = node;
    }

    @Override
    boolean add(RegoValue[] keys, RegoValue value, Location location) {
      yields++;
      if (result == null) {
        result = value;
      } else if (!result.equals(value)) {
        throw conflict(location);
      }
      return firstIsEnough;
    }

    private EvaluationException conflict(Location location) {
      String rule =
          node.kind() == DocumentNode.Kind.FUNCTION
              ? "functions must not produce multiple outputs for same inputs: "
              : "complete rules must not produce multiple outputs: ";
      return new EvaluationException(ErrorCode.EVAL_CONFLICT, location, rule + node);
    }

    @Override
    @Nullable RegoValue result() {
      return result;
    }
  }

  /** Puts values, or members of sets, below an object under construction. */
  static final class Entries extends Collector {
    private final PartialDocument document;
    private final Evaluation evaluation;

    /** Rules at one path may not give a set whole and add to it. OPA does not even load them. */
    private boolean gaveSet;

    Entries(PartialDocument document, Evaluation evaluation) {
      this.document = document;
      this.evaluation = evaluation;
    }

    @Override
    boolean add(RegoValue[] keys, RegoValue value, Location location) {
      yields++;
      PartialDocument target = document;
      for (RegoValue key : keys) {
        target = target.child(key, location);
      }
      if (members && !gaveSet) {
        target.reopenSet();
      }
      gaveSet |= !members && value instanceof RegoSet;
      if (members ? target.addMember(value, location) : target.set(value, location)) {
        // A tree node and its entry weigh about as much as three elements.
        evaluation.chargeElements(3L * keys.length + 1);
      }
      return false;
    }

    @Override
    RegoValue result() {
      return document.value();
    }
  }
}
