package dev.regate.internal.language.plan;

import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What OPA's rule index knows of one branch as it is written. That decides whether OPA runs the
 * branch, and when, and so which errors it meets.
 *
 * @param lines all that the index looks at, several of which may test one probe
 * @param constant the branch's value, or null if it is computed
 */
public record IndexEntry(List<Precondition> lines, @Nullable RegoValue constant) {
  /** Returns the lines that count, which are the last for each probe. */
  public Collection<Precondition> preconditions() {
    Map<Expr, Precondition> last = new LinkedHashMap<>();
    for (Precondition line : lines) {
      last.put(line.probe(), line);
    }
    return last.values();
  }

  /** Returns the parts of the preconditions that are cheap enough to test on every run. */
  public List<Instruction.Guard> guards() {
    List<Instruction.Guard> guards = new ArrayList<>();
    for (Precondition line : preconditions()) {
      if (!(line.probe() instanceof Expr.Stored)) {
        guards.addAll(guards(line));
      }
    }
    return guards;
  }

  private static List<Instruction.Guard> guards(Precondition line) {
    if (line.match() instanceof Precondition.Equal equal) {
      return List.of(guard(line, line.probe(), equal.expected()));
    }
    List<Instruction.Guard> guards = new ArrayList<>();
    if (line.match() instanceof Precondition.Elements array) {
      for (int i = 0; i < array.elements().size(); i++) {
        if (array.elements().get(i) instanceof Precondition.Equal equal) {
          Expr element = Expr.lookup(line.probe(), List.of(new Expr.Constant(RegoNumber.of(i))));
          guards.add(guard(line, element, equal.expected()));
        }
      }
    }
    return guards.isEmpty() && !(line.probe() instanceof Expr.Slot)
        ? List.of(guard(line, line.probe(), null))
        : guards;
  }

  private static Instruction.Guard guard(
      Precondition line, Expr probe, @Nullable RegoValue expected) {
    return new Instruction.Guard(line.location(), line.root(), probe, expected);
  }
}
