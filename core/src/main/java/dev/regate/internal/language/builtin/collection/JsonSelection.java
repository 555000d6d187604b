package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** {@code json.filter} and {@code json.remove}. */
public final class JsonSelection {
  /** The listed paths, merged into a tree. */
  private static final class Node {
    final Map<RegoValue, Node> children = new HashMap<>();
    boolean listed;
  }

  private JsonSelection() {}

  public static List<Builtin> all() {
    return List.of(selecting("json.filter", true), selecting("json.remove", false));
  }

  private static Builtin selecting(String name, boolean keep) {
    return Builtin.binary(
        name,
        (context, object, paths) ->
            select(context, Operands.object(object, 1), tree(context, paths), keep));
  }

  private static Node tree(CallContext context, RegoValue paths) {
    Node root = new Node();
    long nodes = 0;
    for (RegoValue path : Operands.sequence(paths, 2).elements()) {
      context.tick();
      List<RegoValue> steps = JsonPointers.steps(context, path);
      if (steps == null) {
        throw BuiltinException.wrongType(2, "a collection of string or array paths", path);
      }
      nodes += steps.size();
      SizeReservation.forEntries(context, 2 * nodes);
      Node node = root;
      for (RegoValue step : steps) {
        node = node.children.computeIfAbsent(step, unused -> new Node());
      }
      node.listed = true;
    }
    return root;
  }

  private static RegoValue select(CallContext context, RegoValue value, Node paths, boolean keep) {
    if (!(value instanceof RegoCollection collection)) {
      return value;
    }
    context.tick();
    List<RegoValue> keys = new ArrayList<>();
    List<RegoValue> values = new ArrayList<>();
    for (int i = 0; i < collection.size(); i++) {
      // OPA matches an array's index only when the path spells it as a string.
      RegoValue key =
          value instanceof RegoArray ? RegoString.of(Integer.toString(i)) : collection.keyAt(i);
      Node node = paths.children.get(key);
      if (node != null && !node.listed) {
        keys.add(key);
        values.add(select(context, collection.valueAt(i), node, keep));
      } else if ((node != null) == keep) {
        keys.add(key);
        values.add(collection.valueAt(i));
      }
    }
    if (value instanceof RegoObject) {
      return RegoObject.ofSorted(keys.toArray(new RegoValue[0]), values.toArray(new RegoValue[0]));
    }
    return value instanceof RegoSet ? RegoSet.copyOf(values) : RegoArray.copyOf(values);
  }
}
