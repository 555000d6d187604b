package dev.regate.internal.language.optimize;

import dev.regate.internal.language.builtin.collection.OptimizerBuiltins;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Rewrites reads of the input to what they give under the replacements of one {@code with}. */
final class InputSubstitution {
  private static final Expr INPUT = new Expr.Input();

  private final Map<List<RegoValue>, Expr> values = new LinkedHashMap<>();
  private final ReadAnalysis reads;
  private boolean incomplete;

  InputSubstitution(ReadAnalysis reads) {
    this.reads = reads;
  }

  /** Returns false for a path that is not of names, or that overlaps an earlier one. */
  boolean add(List<RegoValue> path, Expr value) {
    return path.stream().allMatch(RegoString.class::isInstance)
        && !overlaps(path)
        && values.put(path, value) == null;
  }

  /** Returns whether an expression runs rules that may read what is replaced. */
  boolean affectsRulesOf(Expr expr) {
    return !(expr instanceof Expr.Input)
        && reads.own(expr).input().stream().anyMatch(this::overlaps);
  }

  /** Returns null if some of the lines would still need the changed input. */
  @Nullable List<Instruction> apply(List<Instruction> body) {
    List<Instruction> changed = body(body);
    return incomplete ? null : changed;
  }

  private List<Instruction> body(List<Instruction> body) {
    return body.stream().map(line -> Plans.map(line, this::expr, this::body)).toList();
  }

  private Block block(Block block) {
    return Plans.withBody(block, body(block.body()), this::expr);
  }

  private Expr expr(Expr expr) {
    if (expr instanceof Expr.Input) {
      return read(List.of());
    } else if (expr instanceof Expr.Lookup lookup && lookup.collection() instanceof Expr.Input) {
      return read(Plans.map(lookup.path(), this::expr));
    }
    incomplete |= affectsRulesOf(expr);
    return Plans.map(expr, this::expr, this::block);
  }

  private Expr read(List<Expr> path) {
    List<RegoValue> names = ReadAnalysis.names(path);
    int shared = 0;
    for (Map.Entry<List<RegoValue>, Expr> each : values.entrySet()) {
      int length = sharedLength(each.getKey(), names);
      if (length == each.getKey().size()) {
        return Expr.lookup(each.getValue(), path.subList(length, path.size()));
      }
      shared = Math.max(shared, length);
    }
    incomplete |= shared == names.size();
    // On the way to what it replaces, a with drops whatever is no object.
    Expr parent =
        new Expr.Call(
            Location.NONE,
            List.of(OptimizerBuiltins.IF_OBJECT),
            List.of(Expr.lookup(INPUT, path.subList(0, shared))));
    return Expr.lookup(parent, path.subList(shared, path.size()));
  }

  private boolean overlaps(List<RegoValue> path) {
    return values.keySet().stream()
        .anyMatch(
            replaced -> sharedLength(replaced, path) == Math.min(replaced.size(), path.size()));
  }

  private static int sharedLength(List<RegoValue> a, List<RegoValue> b) {
    int length = 0;
    while (length < Math.min(a.size(), b.size()) && a.get(length).equals(b.get(length))) {
      length++;
    }
    return length;
  }
}
