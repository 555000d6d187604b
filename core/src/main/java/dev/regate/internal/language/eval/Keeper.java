package dev.regate.internal.language.eval;

import dev.regate.internal.language.plan.Reads;
import dev.regate.internal.language.value.RegoValue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a value from one evaluation to the next, for as long as the parts of the base data that it
 * was computed from stay the same. Thread-safe.
 */
final class Keeper<T> {
  /** The references are weak, since a value that is seldom asked for must not keep old data. */
  private record Kept<T>(
      WeakReference<RegoValue> data, List<WeakReference<RegoValue>> parts, T value) {}

  private final RegoValue[][] paths;
  private volatile @Nullable Kept<T> kept;

  Keeper(Reads reads) {
    this.paths = ValuePaths.asArrays(reads.data());
  }

  /** Returns the value for the evaluation's data, or null if it has to be computed. */
  @Nullable T find(Evaluation evaluation) {
    Kept<T> known = kept;
    if (known == null || evaluation.neededRules != null) {
      return null;
    }
    return known.data().refersTo(evaluation.environment.data)
            || outlasts(known, evaluation.environment)
        ? known.value()
        : null;
  }

  private boolean outlasts(Kept<T> known, Environment environment) {
    for (int i = 0; i < paths.length; i++) {
      if (environment.replaces(paths[i])
          || !known.parts().get(i).refersTo(part(environment, paths[i]))) {
        return false;
      }
    }
    if (environment.hasLastingData()) {
      kept = new Kept<>(new WeakReference<>(environment.data), known.parts(), known.value());
    }
    return true;
  }

  /** Returns the value. */
  T keep(T value, Evaluation evaluation) {
    Environment environment = evaluation.environment;
    // A with may have put parts of one request in the data, and a rule that leads back to its own
    // object sees only some of it.
    if (environment.hasLastingData() && evaluation.neededRules == null) {
      List<WeakReference<RegoValue>> parts = new ArrayList<>();
      for (RegoValue[] path : paths) {
        parts.add(new WeakReference<>(part(environment, path)));
      }
      kept = new Kept<>(new WeakReference<>(environment.data), parts, value);
    }
    return value;
  }

  /** A missing part is not null, which a cleared reference would seem to refer to. */
  private static RegoValue part(Environment environment, RegoValue[] path) {
    RegoValue part = ValuePaths.followStored(environment.data, path, 0);
    return part == null ? Environment.UNDEFINED : part;
  }
}
