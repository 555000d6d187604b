package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.Operation;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.value.FieldReader;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoSequence;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The {@code object.*} functions, and {@code walk}. */
public final class ObjectFunctions {
  private ObjectFunctions() {}

  public static Builtin named(String name) {
    return switch (name) {
      case "object.get" ->
          Builtin.ternary(
                  name,
                  (context, object, key, fallback) ->
                      get(Operands.object(object, 1), key, fallback))
              .with(Builtin.Trait.SELECTING)
              .specializedBy(ObjectFunctions::withConstantPath);
      case "object.keys" ->
          Builtin.unary(name, (context, object) -> keys(Operands.object(object, 1)));
      case "object.filter" ->
          Builtin.binary(
              name, (context, object, keys) -> select(Operands.object(object, 1), keys, true));
      case "object.remove" ->
          Builtin.binary(
              name, (context, object, keys) -> select(Operands.object(object, 1), keys, false));
      case "object.union" ->
          Builtin.binary(
              name,
              (context, a, b) -> union(context, Operands.object(a, 1), Operands.object(b, 2)));
      case "object.union_n" ->
          Builtin.unary(
              name,
              (context, objects) ->
                  new Union(context)
                      .of(
                          Operands.array(objects, 1).elements().stream()
                              .map(each -> Operands.object(each, 1))
                              .toList()));
      case "object.subset" ->
          Builtin.binary(
              name, (context, whole, part) -> RegoBoolean.of(subset(context, whole, part)));
      case Walk.NAME -> Walk.PAIRS;
      default -> throw new IllegalArgumentException("there is no built-in " + name);
    };
  }

  private static RegoValue get(RegoObject object, RegoValue key, RegoValue fallback) {
    RegoValue value = object;
    if (key instanceof RegoArray path) {
      for (int i = 0; i < path.size() && value != null; i++) {
        value = value.get(path.valueAt(i));
      }
    } else {
      value = object.get(key);
    }
    return value == null ? fallback : value;
  }

  /** A constant name, or a path of them, is read as a reference in the policy would be. */
  private static Operation.@Nullable Ternary withConstantPath(
      IntFunction<@Nullable RegoValue> constants) {
    RegoValue written = constants.apply(1);
    if (written == null) {
      return null;
    }
    RegoArray path = written instanceof RegoArray array ? array : RegoArray.of(written);
    FieldReader[] steps = new FieldReader[path.size()];
    for (int i = 0; i < steps.length; i++) {
      if (!(path.valueAt(i) instanceof RegoString name)) {
        return null;
      }
      steps[i] = new FieldReader(name.asString());
    }
    return (context, object, key, fallback) -> {
      RegoValue value = Operands.object(object, 1);
      for (int i = 0; i < steps.length && value != null; i++) {
        value = steps[i].read(value);
      }
      return value == null ? fallback : value;
    };
  }

  /** Setting one name, the usual case, needs no merging unless both values are objects. */
  private static RegoObject union(CallContext context, RegoObject a, RegoObject b) {
    if (b.size() == 1
        && b.keyAt(0) instanceof RegoString name
        && !(b.valueAt(0) instanceof RegoObject && a.get(name) instanceof RegoObject)) {
      SizeReservation.forEntries(context, a.size() + 1L);
      return a.with(name, b.valueAt(0));
    }
    return new Union(context).of(List.of(a, b));
  }

  private static RegoSet keys(RegoObject object) {
    RegoValue[] keys = new RegoValue[object.size()];
    Arrays.setAll(keys, object::keyAt);
    return RegoSet.ofSorted(keys);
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

  /** Merges objects in depth. Shared parts are merged anew each time, so the work is charged. */
  private static final class Union {
    private final CallContext context;
    private long entries;

    Union(CallContext context) {
      this.context = context;
    }

    RegoObject of(List<RegoObject> objects) {
      context.tick();
      ObjectBuilder result = RegoObject.builder();
      Map<RegoValue, List<RegoObject>> nested = new HashMap<>();
      for (RegoObject object : objects) {
        entries += object.size();
        SizeReservation.forEntries(context, entries);
        for (int i = 0; i < object.size(); i++) {
          RegoValue key = object.keyAt(i);
          RegoValue value = object.valueAt(i);
          if (result.replace(key, value) instanceof RegoObject earlier
              && value instanceof RegoObject later) {
            nested.computeIfAbsent(key, first -> new ArrayList<>(List.of(earlier))).add(later);
          } else {
            nested.remove(key);
          }
        }
      }
      nested.forEach((key, parts) -> result.put(key, of(parts)));
      return result.build();
    }
  }

  private static boolean subset(CallContext context, RegoValue whole, RegoValue part) {
    if (whole instanceof RegoSequence sequence && part instanceof RegoSet set) {
      return set.elements().stream().allMatch(RegoSet.copyOf(sequence.elements())::contains);
    } else if (whole instanceof RegoCollection && whole.kind() == part.kind()) {
      return includes(context, whole, part);
    }
    throw BuiltinException.badOperand(
        2, "must have the type of operand 1, a collection, or be a set when that is an array");
  }

  private static boolean includes(CallContext context, @Nullable RegoValue whole, RegoValue part) {
    context.tick();
    if (whole instanceof RegoObject outer && part instanceof RegoObject inner) {
      return IntStream.range(0, inner.size())
          .allMatch(i -> includes(context, outer.get(inner.keyAt(i)), inner.valueAt(i)));
    } else if (whole instanceof RegoSet outer && part instanceof RegoSet inner) {
      return inner.elements().stream().allMatch(outer::contains);
    } else if (whole instanceof RegoArray outer && part instanceof RegoArray inner) {
      for (int from = 0; from + inner.size() <= outer.size(); from++) {
        context.tick();
        if (outer.elements().subList(from, from + inner.size()).equals(inner.elements())) {
          return true;
        }
      }
      return false;
    }
    return part.equals(whole);
  }
}
