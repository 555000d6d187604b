package dev.regate.internal.language.value;

/**
 * Entries by position in a weight-balanced tree, so that a changed copy shares nearly all of it.
 * Stretches that no change has touched still point into the flat collection that it began as. A
 * value is a {@link RegoValue} or an {@link EditedArray}, and the keys of an array mean nothing.
 */
sealed interface EntryTree {
  /** The parameters of Hirai and Yamamoto, for which one rotation always restores the balance. */
  int MOST_UNEVEN = 3;

  int SINGLE_ROTATION_BELOW = 2;

  record Entry(RegoValue key, Object value) {}

  record Stretch(RegoCollection source, int from, int size) implements EntryTree {
    static final Stretch NONE = new Stretch(RegoArray.EMPTY, 0, 0);
  }

  record Fork(EntryTree left, Entry entry, EntryTree right, int size) implements EntryTree {}

  int size();

  static EntryTree of(RegoCollection source) {
    // An array's segments hold trees of earlier arrays, and through theirs would hold all of them.
    RegoCollection entries =
        source instanceof RegoArray array && array.newestSegment() != null
            ? RegoArray.of(array.elements)
            : source;
    return stretch(entries, 0, entries.size());
  }

  default Entry at(int position) {
    if (this instanceof Fork fork) {
      int before = fork.left.size();
      if (position == before) {
        return fork.entry;
      }
      return position < before ? fork.left.at(position) : fork.right.at(position - before - 1);
    }
    Stretch stretch = (Stretch) this;
    int index = stretch.from + position;
    return new Entry(stretch.source.keyAt(index), stretch.source.valueAt(index));
  }

  /** Returns the position of a key, or else the complement of where it would go. */
  default int find(RegoValue key) {
    int skipped = 0;
    EntryTree tree = this;
    while (tree instanceof Fork fork) {
      int order = key.compareTo(fork.entry.key);
      if (order == 0) {
        return skipped + fork.left.size();
      }
      skipped += order < 0 ? 0 : fork.left.size() + 1;
      tree = order < 0 ? fork.left : fork.right;
    }
    Stretch stretch = (Stretch) tree;
    int low = 0;
    for (int high = stretch.size; low < high; ) {
      int middle = (low + high) >>> 1;
      int order = key.compareTo(stretch.source.keyAt(stretch.from + middle));
      if (order == 0) {
        return skipped + middle;
      } else if (order < 0) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return ~(skipped + low);
  }

  /** Writes the keys and the values from a position on. */
  default void copyTo(RegoValue[] keys, Object[] values, int position) {
    if (this instanceof Fork fork) {
      int own = position + fork.left.size();
      fork.left.copyTo(keys, values, position);
      keys[own] = fork.entry.key;
      values[own] = fork.entry.value;
      fork.right.copyTo(keys, values, own + 1);
      return;
    }
    Stretch stretch = (Stretch) this;
    for (int i = 0; i < stretch.size; i++) {
      keys[position + i] = stretch.source.keyAt(stretch.from + i);
      values[position + i] = stretch.source.valueAt(stretch.from + i);
    }
  }

  /** Returns a tree of the entries at some positions. */
  default EntryTree only(int[] positions) {
    return only(positions, 0, positions.length);
  }

  private EntryTree only(int[] positions, int from, int to) {
    int middle = (from + to) >>> 1;
    return from == to
        ? Stretch.NONE
        : fork(
            only(positions, from, middle), at(positions[middle]), only(positions, middle + 1, to));
  }

  default EntryTree inserted(int position, Entry entry) {
    if (size() == 0) {
      return fork(Stretch.NONE, entry, Stretch.NONE);
    }
    Fork fork = opened();
    int before = fork.left.size();
    return position <= before
        ? balanced(fork.left.inserted(position, entry), fork.entry, fork.right)
        : balanced(fork.left, fork.entry, fork.right.inserted(position - before - 1, entry));
  }

  default EntryTree replaced(int position, Entry entry) {
    Fork fork = opened();
    int before = fork.left.size();
    if (position == before) {
      return fork(fork.left, entry, fork.right);
    }
    return position < before
        ? fork(fork.left.replaced(position, entry), fork.entry, fork.right)
        : fork(fork.left, fork.entry, fork.right.replaced(position - before - 1, entry));
  }

  default EntryTree removed(int position) {
    Fork fork = opened();
    int before = fork.left.size();
    if (position < before) {
      return balanced(fork.left.removed(position), fork.entry, fork.right);
    } else if (position > before) {
      return balanced(fork.left, fork.entry, fork.right.removed(position - before - 1));
    }
    return fork.right.size() == 0
        ? fork.left
        : balanced(fork.left, fork.right.at(0), fork.right.removed(0));
  }

  private Fork opened() {
    if (this instanceof Stretch whole) {
      int half = whole.size / 2;
      return fork(
          stretch(whole.source, whole.from, half),
          at(half),
          stretch(whole.source, whole.from + half + 1, whole.size - half - 1));
    }
    return (Fork) this;
  }

  private static EntryTree stretch(RegoCollection source, int from, int size) {
    return size == 0 ? Stretch.NONE : new Stretch(source, from, size);
  }

  private static Fork fork(EntryTree left, Entry entry, EntryTree right) {
    return new Fork(left, entry, right, left.size() + 1 + right.size());
  }

  private static Fork balanced(EntryTree left, Entry entry, EntryTree right) {
    if (right.weight() > MOST_UNEVEN * left.weight()) {
      Fork heavy = right.opened();
      if (heavy.left.weight() < SINGLE_ROTATION_BELOW * heavy.right.weight()) {
        return fork(fork(left, entry, heavy.left), heavy.entry, heavy.right);
      }
      Fork inner = heavy.left.opened();
      return fork(
          fork(left, entry, inner.left), inner.entry, fork(inner.right, heavy.entry, heavy.right));
    } else if (left.weight() > MOST_UNEVEN * right.weight()) {
      Fork heavy = left.opened();
      if (heavy.right.weight() < SINGLE_ROTATION_BELOW * heavy.left.weight()) {
        return fork(heavy.left, heavy.entry, fork(heavy.right, entry, right));
      }
      Fork inner = heavy.right.opened();
      return fork(
          fork(heavy.left, heavy.entry, inner.left), inner.entry, fork(inner.right, entry, right));
    }
    return fork(left, entry, right);
  }

  private long weight() {
    return size() + 1L;
  }
}
