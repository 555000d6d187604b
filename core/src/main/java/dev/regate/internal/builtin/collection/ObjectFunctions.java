package dev.regate.internal.builtin.collection;

import dev.regate.internal.builtin.Builtin;
import dev.regate.internal.builtin.BuiltinException;
import dev.regate.internal.builtin.CallContext;
import dev.regate.internal.builtin.Operands;
import dev.regate.internal.value.ObjectBuilder;
import dev.regate.internal.value.RegoArray;
import dev.regate.internal.value.RegoBoolean;
import dev.regate.internal.value.RegoCollection;
import dev.regate.internal.value.RegoObject;
import dev.regate.internal.value.RegoSequence;
import dev.regate.internal.value.RegoSet;
import dev.regate.internal.value.RegoValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The {@code object.*} functions, and {@code walk}. */
final class ObjectFunctions {
  private ObjectFunctions() {}

  static List<Builtin> all() {
    return List.of(
        Builtin.ternary(
                "object.get",
                (context, object, key, fallback) -> get(Operands.object(object, 1), key, fallback))
            .with(Builtin.Trait.SELECTING),
        Builtin.unary("object.keys", (context, object) -> keys(Operands.object(object, 1))),
        Builtin.binary(
            "object.filter",
            (context, object, keys) -> select(Operands.object(object, 1), keys, true)),
        Builtin.binary(
            "object.remove",
            (context, object, keys) -> select(Operands.object(object, 1), keys, false)),
        Builtin.binary(
            "object.union",
            (context, a, b) -> union(context, Operands.object(a, 1), Operands.object(b, 2))),
        Builtin.unary(
            "object.union_n",
            (context, objects) ->
                Operands.array(objects, 1).elements().stream()
                    .map(each -> Operands.object(each, 1))
                    .reduce(RegoObject.empty(), (a, b) -> union(context, a, b))),
        Builtin.binary(
            "object.subset", (context, whole, part) -> RegoBoolean.of(subset(whole, part))),
        Builtin.unary(
                "walk",
                (context, root) ->
                    RegoArray.copyOf(walk(context, RegoArray.EMPTY, root, new ArrayList<>())))
            .with(Builtin.Trait.RELATION));
  }

  private static RegoValue get(RegoObject object, RegoValue key, RegoValue fallback) {
    RegoValue value = object;
    for (RegoValue step : key instanceof RegoArray path ? path.elements() : List.of(key)) {
      value = value.get(step);
      if (value == null) {
        return fallback;
      }
    }
    return value;
  }

  private static RegoSet keys(RegoObject object) {
    return RegoSet.copyOf(IntStream.range(0, object.size()).mapToObj(object::keyAt).toList());
  }

  private static RegoValue select(RegoObject object, RegoValue keys, boolean keep) {
    RegoSet listed =
        keys instanceof RegoObject keyed
            ? keys(keyed)
            : RegoSet.copyOf(Operands.sequence(keys, 2).elements());
    ObjectBuilder result = RegoObject.builder();
    for (int i = 0; i < object.size(); i++) {
      if (listed.contains(object.keyAt(i)) == keep) {
        result.put(object.keyAt(i), object.valueAt(i));
      }
    }
    return result.build();
  }

  private static RegoObject union(CallContext context, RegoObject a, RegoObject b) {
    context.tick();
    ObjectBuilder result = RegoObject.builder().putAll(a);
    for (int i = 0; i < b.size(); i++) {
      RegoValue value = b.valueAt(i);
      result.put(
          b.keyAt(i),
          a.get(b.keyAt(i)) instanceof RegoObject left && value instanceof RegoObject right
              ? union(context, left, right)
              : value);
    }
    return result.build();
  }

  private static boolean subset(RegoValue whole, RegoValue part) {
    if (whole instanceof RegoSequence sequence && part instanceof RegoSet set) {
      return set.elements().stream().allMatch(RegoSet.copyOf(sequence.elements())::contains);
    } else if (whole instanceof RegoCollection && whole.kind() == part.kind()) {
      return includes(whole, part);
    }
    throw BuiltinException.badOperand(
        2, "must have the type of operand 1, a collection, or be a set when that is an array");
  }

  private static boolean includes(@Nullable RegoValue whole, RegoValue part) {
    if (whole instanceof RegoObject outer && part instanceof RegoObject inner) {
      return IntStream.range(0, inner.size())
          .allMatch(i -> includes(outer.get(inner.keyAt(i)), inner.valueAt(i)));
    } else if (whole instanceof RegoSet outer && part instanceof RegoSet inner) {
      return inner.elements().stream().allMatch(outer::contains);
    } else if (whole instanceof RegoArray outer && part instanceof RegoArray inner) {
      return Collections.indexOfSubList(outer.elements(), inner.elements()) >= 0;
    }
    return part.equals(whole);
  }

  private static List<RegoValue> walk(
      CallContext context, RegoArray path, RegoValue value, List<RegoValue> found) {
    context.tick();
    context.requireRoom(
        found.size() * (4L * Builtin.BYTES_PER_ELEMENT + (long) Integer.BYTES * path.size()));
    found.add(RegoArray.of(path, value));
    if (value instanceof RegoCollection collection) {
      for (int i = 0; i < collection.size(); i++) {
        RegoValue[] longer = path.elements().toArray(new RegoValue[path.size() + 1]);
        longer[path.size()] = collection.keyAt(i);
        walk(context, RegoArray.of(longer), collection.valueAt(i), found);
      }
    }
    return found;
  }
}
