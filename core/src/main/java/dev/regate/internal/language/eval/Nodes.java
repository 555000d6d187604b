package dev.regate.internal.language.eval;

import dev.regate.Value;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.ValueTable;

/** The nodes that expressions become. */
final class Nodes {
  private Nodes() {}

  /** Gives the values of the operands to a node that takes them in place of slots. */
  static Node of(Node[] operands, Node combine) {
    return (slots, evaluation) -> {
      RegoValue[] values = Node.evaluateAll(operands, slots, evaluation);
      return values == null ? null : combine.evaluate(values, evaluation);
    };
  }

  static Node lookup(Node collection, RegoValue[] path) {
    return (slots, evaluation) ->
        ValuePaths.follow(collection.evaluate(slots, evaluation), path, 0);
  }

  static Node lookup(Node collection, Node[] path) {
    return (slots, evaluation) -> {
      RegoValue value = collection.evaluate(slots, evaluation);
      for (int i = 0; value != null && i < path.length; i++) {
        RegoValue key = path[i].evaluate(slots, evaluation);
        value = key == null ? null : value.get(key);
      }
      return value;
    };
  }

  static Node once(int slot, Node node) {
    return (slots, evaluation) -> {
      RegoValue value = slots[slot] == null ? node.evaluate(slots, evaluation) : slots[slot];
      if (value != null) {
        slots[slot] = value;
      }
      return value;
    };
  }

  static Node kept(Keeper<RegoValue> keeper, Node node) {
    return (slots, evaluation) -> {
      RegoValue known = keeper.find(evaluation);
      if (known != null) {
        return known;
      }
      RegoValue value = node.evaluate(slots, evaluation);
      return value == null ? null : keeper.keep(value, evaluation);
    };
  }

  static Node keptByKey(KeyedKeeper keeper, Node keyNode, Node node) {
    return (slots, evaluation) -> {
      RegoValue key = keyNode.evaluate(slots, evaluation);
      if (key == null) {
        return null;
      }
      RegoValue known = keeper.find(key, evaluation);
      if (known != null) {
        return known;
      }
      long bytesLeft = evaluation.bytesLeft();
      RegoValue value = node.evaluate(slots, evaluation);
      return value == null ? null : keeper.keep(key, value, bytesLeft, evaluation);
    };
  }

  static Node holders(Node parent, HolderIndex index, Node key) {
    return (slots, evaluation) -> {
      RegoValue object = parent.evaluate(slots, evaluation);
      ValueTable<RegoSet> table = object == null ? null : index.table(object, evaluation);
      if (table == null) {
        return null;
      }
      evaluation.beginProbe();
      RegoValue holders = HolderIndex.find(table, ScanLoop.probe(key, slots, evaluation));
      evaluation.endProbe();
      return holders;
    };
  }

  static Node comprehension(Value.Kind kind, Step body) {
    return (slots, evaluation) -> {
      Collector collector = Collector.of(kind, evaluation);
      evaluation.collect(body, slots, collector);
      return collector.result();
    };
  }
}
