package dev.regate.internal.language.eval;

import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a rule of the package that one key chooses, as in {@code data.tenants[name].deny}, with one
 * lookup in place of one for each step. Immutable.
 */
final class PackageChoice {
  private final DataReader data;
  private final RegoValue[] path;
  private final int position;
  private final Map<String, Document> rules = new HashMap<>();

  /** Takes a path of names, with any value at the position of the key. */
  PackageChoice(DataReader data, Document root, List<RegoValue> path, int position) {
    this.data = data;
    this.path = path.toArray(ValuePaths.NONE);
    this.position = position;
    Document parent = descend(root, path.subList(0, position));
    if (parent != null && parent.kind == DocumentNode.Kind.NAMESPACE) {
      parent.children.forEach(
          (key, child) -> {
            Document rule = descend(child, path.subList(position + 1, path.size()));
            if (key instanceof RegoString
                && rule != null
                && rule.kind != DocumentNode.Kind.NAMESPACE) {
              rules.put(key.asString(), rule);
            }
          });
    }
  }

  /** Returns the position of the only step that is no constant name, or else -1. */
  static int keyPosition(List<Expr> path) {
    int[] others =
        IntStream.range(0, path.size())
            .filter(
                i ->
                    !(path.get(i) instanceof Expr.Constant step
                        && step.value() instanceof RegoString))
            .toArray();
    return others.length == 1 ? others[0] : -1;
  }

  /** Returns null unless the names lead through packages alone. */
  private static @Nullable Document descend(Document start, List<RegoValue> names) {
    Document node = start;
    for (int i = 0; node != null && i < names.size(); i++) {
      node = node.kind == DocumentNode.Kind.NAMESPACE ? node.children.get(names.get(i)) : null;
    }
    return node;
  }

  @Nullable RegoValue read(RegoValue key, Evaluation evaluation) {
    Document rule =
        key instanceof RegoString && evaluation.environment.replaced.isEmpty()
            ? rules.get(key.asString())
            : null;
    if (rule != null) {
      return rule.value(evaluation);
    }
    RegoValue[] whole = path.clone();
    whole[position] = key;
    return data.read(whole, false, evaluation);
  }
}
