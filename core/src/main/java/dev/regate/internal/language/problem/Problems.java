package dev.regate.internal.language.problem;

import dev.regate.ErrorCode;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects the problems of one load, so that users see them all at once. */
public final class Problems {
  private final Set<LocatedProblem> found = new LinkedHashSet<>();

  public void add(ErrorCode code, Location location, String message) {
    found.add(new LocatedProblem(code, message, location));
  }

  public boolean isEmpty() {
    return found.isEmpty();
  }

  public int count() {
    return found.size();
  }

  public List<LocatedProblem> inSourceOrder() {
    if (found.isEmpty()) {
      return List.of();
    }
    return found.stream()
        .sorted(
            Comparator.comparing(LocatedProblem::file).thenComparingInt(p -> p.location().offset()))
        .toList();
  }
}
