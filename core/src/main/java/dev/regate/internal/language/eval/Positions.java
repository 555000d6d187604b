package dev.regate.internal.language.eval;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Gathers lists of positions into one. Each list is ascending and may be shared, so none is ever
 * changed. A null list stands for all positions.
 */
final class Positions implements Predicate<int[]> {
  static final int[] NONE = new int[0];

  // To search a long list for each of a short one costs more than the scan would save.
  private static final int SHORT = 12;
  private static final int LONG = 1024;

  private final int @Nullable [] within;
  private int stepsLeft;

  /** The one list so far, which needs no copy. */
  private int[] only = NONE;

  private int[] gathered = NONE;
  private int size;

  /** Keeps only what is within a list, and gives up once it has looked at so many positions. */
  Positions(int @Nullable [] within, int mostSteps) {
    this.within = within;
    this.stepsLeft = mostSteps;
  }

  static int[] union(List<int[]> lists) {
    Positions all = new Positions(null, Integer.MAX_VALUE);
    lists.forEach(all::test);
    return all.toArray();
  }

  /** Adds a list. Returns false if that is too much. */
  @Override
  public boolean test(int[] list) {
    if (within == null && size == 0 && only.length == 0) {
      only = list;
    } else if (within != null && within.length <= SHORT && list.length >= LONG) {
      stepsLeft = -1;
    } else if (within != null) {
      boolean shorter = list.length < within.length;
      addShared(shorter ? list : within, shorter ? within : list);
    } else if (list.length > 0 && spend(only.length) && spend(list.length)) {
      addAll(only);
      addAll(list);
      only = NONE;
    }
    return !hasGivenUp();
  }

  private void addShared(int[] few, int[] many) {
    for (int i = 0, from = 0, count = spend(few.length) ? few.length : 0; i < count; i++) {
      int found = Arrays.binarySearch(many, from, many.length, few[i]);
      from = found < 0 ? -found - 1 : found;
      if (found >= 0) {
        add(few[i]);
      }
    }
  }

  private void addAll(int[] list) {
    for (int position : list) {
      add(position);
    }
  }

  /** Adds one position, whatever the bounds are. */
  void add(int position) {
    if (size == gathered.length) {
      // Most searches find one position, which then needs no trimming.
      gathered = Arrays.copyOf(gathered, size == 0 ? 1 : Math.max(4, 2 * size));
    }
    gathered[size++] = position;
  }

  private boolean spend(int steps) {
    stepsLeft = Math.max(-1, stepsLeft - steps);
    return !hasGivenUp();
  }

  boolean hasGivenUp() {
    return stepsLeft < 0;
  }

  int[] toArray() {
    if (size == 0) {
      return only;
    }
    Arrays.sort(gathered, 0, size);
    int distinct = 1;
    for (int i = 1; i < size; i++) {
      if (gathered[i] != gathered[distinct - 1]) {
        gathered[distinct++] = gathered[i];
      }
    }
    return distinct == gathered.length ? gathered : Arrays.copyOf(gathered, distinct);
  }
}
