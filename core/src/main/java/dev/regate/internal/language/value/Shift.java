package dev.regate.internal.language.value;

import java.util.Arrays;

/**
 * How the positions of a collection differ from those of an earlier version. An entry that has been
 * replaced counts as removed and added. Immutable.
 */
final class Shift {
  private static final int[] NONE = new int[0];

  /** Ascending positions in the earlier version. */
  private final int[] removed;

  /** Ascending positions in the later version. */
  final int[] added;

  private Shift(int[] removed, int[] added) {
    this.removed = removed;
    this.added = added;
  }

  /** Returns that of one edit, which has changed the size by 1, 0 or -1. */
  static Shift at(int position, int growth) {
    int[] only = {position};
    return new Shift(growth > 0 ? NONE : only, growth < 0 ? NONE : only);
  }

  int changes() {
    return Math.max(removed.length, added.length);
  }

  /** Returns where an entry of the earlier version is now, or -1 if it is gone. */
  int follow(int position) {
    return move(position, removed, added);
  }

  /** Returns the shift that does what this one and then another do. */
  Shift then(Shift next) {
    return new Shift(
        joined(removed, next.removed, added, removed),
        joined(next.added, added, next.removed, next.added));
  }

  /** Returns some positions together with those of others that survive a move. */
  private static int[] joined(int[] inPlace, int[] toMove, int[] gone, int[] come) {
    int[] all = Arrays.copyOf(inPlace, inPlace.length + toMove.length);
    int size = inPlace.length;
    for (int position : toMove) {
      int moved = move(position, gone, come);
      if (moved >= 0) {
        all[size++] = moved;
      }
    }
    Arrays.sort(all, 0, size);
    return size == all.length ? all : Arrays.copyOf(all, size);
  }

  private static int move(int position, int[] gone, int[] come) {
    int found = Arrays.binarySearch(gone, position);
    if (found >= 0) {
      return -1;
    }
    int survivorsBefore = position - ~found;
    // The newcomer at come[i] has come[i] - i survivors before it.
    int low = 0;
    for (int high = come.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (come[middle] - middle <= survivorsBefore) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return survivorsBefore + low;
  }
}
