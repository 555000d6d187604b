package dev.regate.internal.language.value;

import org.jspecify.annotations.Nullable;

/** An array, object or set, seen as entries in the order that Rego iterates them. */
public abstract sealed class RegoCollection extends RegoValue
    permits RegoSequence, RegoObject, Descendants {
  // Racy but safe: every thread computes the same number.
  private int hash;

  public abstract int size();

  /** Returns an array's index, an object's key or a set's element. */
  public abstract RegoValue keyAt(int index);

  public abstract RegoValue valueAt(int index);

  /** Returns null unless this is a large collection that an {@link Edit} has made. */
  public @Nullable Segment newestSegment() {
    return null;
  }

  /** Returns whether {@code value in this} holds. */
  public boolean contains(RegoValue value) {
    for (int i = 0, size = size(); i < size; i++) {
      if (value.equals(valueAt(i))) {
        return true;
      }
    }
    return false;
  }

  @Override
  final int compareToSameKind(RegoValue other) {
    return DeepComparison.order(this, (RegoCollection) other, null);
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof RegoCollection right
            && kind() == right.kind()
            && size() == right.size()
            && compareToSameKind(right) == 0);
  }

  @Override
  public final int hashCode() {
    int result = hash;
    if (result == 0) {
      boolean keyed = this instanceof RegoObject;
      result = 1;
      for (int i = 0, size = size(); i < size; i++) {
        result = 31 * (keyed ? 31 * result + keyAt(i).hashCode() : result) + valueAt(i).hashCode();
      }
      hash = result;
    }
    return result;
  }
}
