package dev.regate.internal.language.eval;

import dev.regate.internal.language.builtin.collection.BaseKeys;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads under {@code data}, where base documents, rules and {@code with} replacements meet. */
final class DataReader {
  /** As in OPA, the whole of {@code data} leaves this key out, since tokens are kept there. */
  static final RegoValue SYSTEM = RegoString.of("system");

  private final Document root;

  DataReader(Document root) {
    this.root = root;
  }

  /** With {@code keysOnly} it answers for {@link Expr.DocumentKeys}. */
  @Nullable RegoValue read(RegoValue[] path, boolean keysOnly, Evaluation evaluation) {
    Environment environment = evaluation.environment;
    RegoValue base = environment.data;
    Document node = root;
    int depth = 0;
    boolean exact = environment.replaces(path);
    while (node != null && !environment.replaced.contains(node)) {
      if (node.kind != DocumentNode.Kind.NAMESPACE) {
        return node.read(path, depth, evaluation);
      } else if (depth == path.length) {
        return keysOnly
            ? keys(base, node)
            : ValuePaths.merge(
                depth == 0 ? withoutSystem(base) : base,
                Objects.requireNonNull(node.value(evaluation)));
      }
      base = exact && base != null ? base.get(path[depth]) : BaseKeys.lookup(base, path[depth]);
      node = node.children.get(path[depth++]);
    }
    return follow(base, path, depth, exact);
  }

  /** Reads a path at which no rule is. */
  static @Nullable RegoValue readStored(RegoValue[] path, Evaluation evaluation) {
    return follow(evaluation.environment.data, path, 0, evaluation.environment.replaces(path));
  }

  /** OPA converts no key on a path into what a {@code with} has put in place. */
  private static @Nullable RegoValue follow(
      @Nullable RegoValue base, RegoValue[] path, int from, boolean exact) {
    return exact ? ValuePaths.follow(base, path, from) : ValuePaths.followStored(base, path, from);
  }

  private static @Nullable RegoValue withoutSystem(@Nullable RegoValue base) {
    if (!(base instanceof RegoObject stored) || stored.get(SYSTEM) == null) {
      return base;
    }
    ObjectBuilder rest = RegoObject.builder();
    for (int i = 0; i < stored.size(); i++) {
      if (!stored.keyAt(i).equals(SYSTEM)) {
        rest.put(stored.keyAt(i), stored.valueAt(i));
      }
    }
    return rest.build();
  }

  private static RegoValue keys(@Nullable RegoValue base, Document node) {
    if (!(base instanceof RegoCollection stored)) {
      return node.childKeys();
    }
    List<RegoValue> keys = new ArrayList<>(node.children.keySet());
    for (int i = 0; i < stored.size(); i++) {
      keys.add(stored.keyAt(i));
    }
    return RegoSet.copyOf(keys);
  }
}
