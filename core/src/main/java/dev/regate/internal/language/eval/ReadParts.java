package dev.regate.internal.language.eval;

import dev.regate.internal.language.plan.Reads;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.RegoValue;
import org.jspecify.annotations.Nullable;

/** Tells whether a {@code with} has left alone all that a rule reads. */
@SuppressWarnings("ReferenceEquality") // Values are immutable, so one instance is one value.
final class ReadParts {
  private final RegoValue[][] input;
  private final RegoValue[][] data;

  ReadParts(Reads reads) {
    this.input = ValuePaths.asArrays(reads.input());
    this.data = ValuePaths.asArrays(reads.data());
  }

  boolean areTheSame(Environment inner, Environment outer) {
    for (RegoValue[] path : input) {
      if (!isSameInput(inner.input, outer.input, path)) {
        return false;
      }
    }
    for (int i = 0; inner.data != outer.data && i < data.length; i++) {
      if (inner.replaces(data[i])
          || ValuePaths.followStored(inner.data, data[i], 0)
              != ValuePaths.followStored(outer.data, data[i], 0)) {
        return false;
      }
    }
    return true;
  }

  /** Reads nothing of a lazy input that has not been read, since the rule might not. */
  private static boolean isSameInput(
      @Nullable RegoValue inner, @Nullable RegoValue outer, RegoValue[] path) {
    RegoValue left = inner;
    RegoValue right = outer;
    for (int i = 0; left != right && i < path.length; i++) {
      left = left instanceof LazyObject lazy ? lazy.ifAllRead() : left;
      right = right instanceof LazyObject lazy ? lazy.ifAllRead() : right;
      if (left == null || right == null) {
        return false;
      }
      left = left.get(path[i]);
      right = right.get(path[i]);
    }
    return left == right;
  }
}
