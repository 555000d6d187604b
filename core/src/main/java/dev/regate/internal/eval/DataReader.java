package dev.regate.internal.eval;

import dev.regate.internal.check.DocumentNode;
import dev.regate.internal.value.RegoCollection;
import dev.regate.internal.value.RegoSet;
import dev.regate.internal.value.RegoValue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads under {@code data}, where base documents, rules and {@code with} replacements meet. */
final class DataReader {
  private final Document root;

  DataReader(Document root) {
    this.root = root;
  }

  /** Returns the node that reads a path. The way to a rule is found now, if it is constant. */
  Node link(Node[] path) {
    Node general =
        (slots, evaluation) -> {
          RegoValue[] keys = Node.evaluateAll(path, slots, evaluation);
          return keys == null ? null : read(keys, false, evaluation);
        };
    Document node = root;
    int depth = 0;
    while (node != null
        && node.kind == DocumentNode.Kind.NAMESPACE
        && depth < path.length
        && path[depth] instanceof Node.Constant key) {
      node = node.children.get(key.value());
      depth++;
    }
    if (node == null
        || (node.kind != DocumentNode.Kind.COMPLETE && node.kind != DocumentNode.Kind.SET)) {
      return general;
    }
    Document rule = node;
    Node direct =
        Nodes.lookup(
            (slots, evaluation) -> rule.value(evaluation),
            Arrays.copyOfRange(path, depth, path.length));
    return (slots, evaluation) ->
        (evaluation.world.replaced.isEmpty() ? direct : general).evaluate(slots, evaluation);
  }

  /** Returns the node for {@link Expr.DocumentKeys}. */
  Node linkKeys(Node[] path) {
    return (slots, evaluation) -> {
      RegoValue[] keys = Node.evaluateAll(path, slots, evaluation);
      return keys == null ? null : read(keys, true, evaluation);
    };
  }

  private @Nullable RegoValue read(RegoValue[] path, boolean keysOnly, Evaluation evaluation) {
    World world = evaluation.world;
    RegoValue base = world.data;
    Document node = root;
    int depth = 0;
    while (node != null && !world.replaced.contains(node)) {
      if (node.kind == DocumentNode.Kind.PARTIAL_OBJECT) {
        return node.readPartial(path, depth, evaluation);
      } else if (node.kind != DocumentNode.Kind.NAMESPACE) {
        return Paths.follow(node.value(evaluation), path, depth);
      } else if (depth == path.length) {
        return keysOnly
            ? keys(base, node)
            : Paths.merge(base, Objects.requireNonNull(node.value(evaluation)));
      }
      base = Paths.stored(base, path[depth]);
      node = node.children.get(path[depth++]);
    }
    for (; base != null && depth < path.length; depth++) {
      base = Paths.stored(base, path[depth]);
    }
    return base;
  }

  private static RegoValue keys(@Nullable RegoValue base, Document node) {
    List<RegoValue> keys = new ArrayList<>(node.children.keySet());
    if (base instanceof RegoCollection stored) {
      for (int i = 0; i < stored.size(); i++) {
        keys.add(stored.keyAt(i));
      }
    }
    return RegoSet.copyOf(keys);
  }
}
