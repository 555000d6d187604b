package dev.regate.internal.language.check;

import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds what a mistyped name may stand for. */
public final class Spelling {
  /** Comparing takes time that grows with the square of the length. */
  private static final int LONGEST_NAME = 100;

  private Spelling() {}

  public static Optional<String> nearest(String name, Stream<String> candidates) {
    return candidates
        .map(candidate -> Map.entry(editDistance(name, candidate), candidate))
        .min(Map.Entry.<Integer, String>comparingByKey().thenComparing(Map.Entry::getValue))
        .map(Map.Entry::getValue);
  }

  /** As {@link #nearest}, among those that differ in about a third of the letters at most. */
  public static Optional<String> similar(String name, Stream<String> candidates) {
    if (name.length() > LONGEST_NAME) {
      return Optional.empty();
    }
    int allowed = Math.min((name.length() + 1) / 3, 4);
    return nearest(name, candidates.filter(c -> Math.abs(c.length() - name.length()) <= allowed))
        .filter(nearest -> editDistance(name, nearest) <= allowed);
  }

  /** Swapping two neighbouring letters counts as one edit, since it is one slip of the fingers. */
  private static int editDistance(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    int[] above = row;
    for (int i = 1; i <= from.length(); i++) {
      int[] twoAbove = above;
      above = row;
      row = new int[above.length];
      row[0] = i;
      for (int j = 1; j <= to.length(); j++) {
        int replaced = above[j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        row[j] = Math.min(replaced, Math.min(above[j], row[j - 1]) + 1);
        if (i > 1
            && j > 1
            && from.charAt(i - 1) == to.charAt(j - 2)
            && from.charAt(i - 2) == to.charAt(j - 1)) {
          row[j] = Math.min(row[j], twoAbove[j - 2] + 1);
        }
      }
    }
    return row[to.length()];
  }
}
