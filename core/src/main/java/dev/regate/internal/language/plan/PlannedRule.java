package dev.regate.internal.language.plan;

import dev.regate.internal.language.problem.Location;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * One definition of a rule or function: its own branch, then each {@code else}.
 *
 * @param writtenPosition its place among the definitions of its document
 * @param requirements what must hold for the rule to yield, for an index to use
 * @param neededRules empty unless the rule leads back to other parts of its own object: then the
 *     places of all the definitions that it needs, and no others may run for it
 */
public record PlannedRule(
    Location location,
    int writtenPosition,
    boolean multiValue,
    List<Procedure> branches,
    List<Requirement> requirements,
    Set<Location> neededRules) {
  public PlannedRule withBranches(UnaryOperator<Procedure> change) {
    List<Procedure> changed = new ArrayList<>(branches);
    changed.replaceAll(change);
    return new PlannedRule(
        location, writtenPosition, multiValue, List.copyOf(changed), requirements, neededRules);
  }
}
