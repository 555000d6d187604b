package dev.regate.internal.language.plan;

import java.util.List;
import java.util.stream.Stream;

/**
 * Computes keys from one entry of a collection and nothing else, such as {@code
 * lower(x.users[_].name)}. It has a frame of its own: the entry's key and value are in slots 0 and
 * 1, and each scan sets the next two.
 *
 * @param scans the collections to go through, each within the turns of those before it
 * @param parts the key, or the elements of a key that is an array
 */
public record Projection(List<Expr> scans, List<Expr> parts) {
  /** Gives the entry's value as it is. */
  public static final Projection VALUE = new Projection(List.of(), List.of(new Expr.Slot(1)));

  public boolean readsEntryKey() {
    return Stream.concat(scans.stream(), parts.stream())
        .anyMatch(expr -> PlanWalk.freeSlots(expr).contains(0));
  }

  /** Joins the projections of some plain equalities into that of their keys' array. */
  public static Projection joined(List<Condition.Match> equalities) {
    return new Projection(
        List.of(), equalities.stream().map(match -> match.ofElement().parts().get(0)).toList());
  }
}
