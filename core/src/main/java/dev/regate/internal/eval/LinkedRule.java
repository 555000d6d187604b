package dev.regate.internal.eval;

import dev.regate.internal.problem.EvaluationException;
import dev.regate.internal.problem.Location;
import dev.regate.internal.value.RegoValue;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One definition of a rule or function: its own branch, then each {@code else}. */
record LinkedRule(Location location, boolean isDefault, boolean multiValue, List<Branch> branches) {
  /** The constant is the value that the branch yields, if that is known at load time. */
  record Branch(Step body, int slotCount, @Nullable RegoValue constant) {}

  /** Runs the branches until one holds. Returns true if the collector wants no more. */
  boolean run(RegoValue[] arguments, Evaluation evaluation, Collector collector) {
    int before = collector.yields;
    try {
      evaluation.tick();
      for (int i = 0; i < branches.size() && collector.yields == before; i++) {
        Branch branch = branches.get(i);
        if (evaluation.collect(
            branch.body(), Arrays.copyOf(arguments, branch.slotCount()), collector)) {
          return true;
        }
      }
      return false;
    } catch (EvaluationException e) {
      throw e.orAt(location);
    }
  }
}
