package dev.regate.internal.eval;

import dev.regate.Value;
import dev.regate.internal.value.ObjectBuilder;
import dev.regate.internal.value.RegoArray;
import dev.regate.internal.value.RegoObject;
import dev.regate.internal.value.RegoSet;
import dev.regate.internal.value.RegoValue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The nodes that read and build collections. Those with constant parts are folded. */
final class Nodes {
  private Nodes() {}

  static Node lookup(Node collection, Node[] path) {
    if (path.length == 0) {
      return collection;
    }
    RegoValue[] constantPath = constants(path);
    if (constantPath != null) {
      return (slots, evaluation) ->
          Paths.follow(collection.evaluate(slots, evaluation), constantPath, 0);
    }
    return (slots, evaluation) -> {
      RegoValue value = collection.evaluate(slots, evaluation);
      for (int i = 0; value != null && i < path.length; i++) {
        RegoValue key = path[i].evaluate(slots, evaluation);
        value = key == null ? null : value.get(key);
      }
      return value;
    };
  }

  static Node sequence(Value.Kind kind, Node[] elements) {
    return collection(elements, kind == Value.Kind.SET ? RegoSet::of : RegoArray::of);
  }

  /** The parts are the keys, then their values. */
  static Node object(Node[] parts) {
    int size = parts.length / 2;
    return collection(
        parts,
        values -> {
          ObjectBuilder object = RegoObject.builder();
          for (int i = 0; i < size; i++) {
            object.put(values[i], values[size + i]);
          }
          return object.build();
        });
  }

  private static Node collection(Node[] parts, Function<RegoValue[], RegoValue> make) {
    RegoValue[] constants = constants(parts);
    if (constants != null) {
      return new Node.Constant(make.apply(constants));
    }
    return (slots, evaluation) -> {
      RegoValue[] values = Node.evaluateAll(parts, slots, evaluation);
      evaluation.chargeElements(parts.length);
      return values == null ? null : make.apply(values);
    };
  }

  static Node comprehension(Value.Kind kind, Step body) {
    if (kind == Value.Kind.OBJECT) {
      return (slots, evaluation) -> {
        PartialDocument object = new PartialDocument();
        evaluation.collect(body, slots, new Collector.Entries(object, false, evaluation));
        return object.value();
      };
    }
    return (slots, evaluation) -> {
      Collector.Elements elements = new Collector.Elements(kind == Value.Kind.SET, evaluation);
      evaluation.collect(body, slots, elements);
      return elements.result();
    };
  }

  private static RegoValue @Nullable [] constants(Node[] nodes) {
    RegoValue[] values = new RegoValue[nodes.length];
    for (int i = 0; i < nodes.length; i++) {
      if (!(nodes[i] instanceof Node.Constant constant)) {
        return null;
      }
      values[i] = constant.value();
    }
    return values;
  }
}
