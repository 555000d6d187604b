package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoSequence;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** The functions of arrays and sets. */
public final class Sequences {
  private Sequences() {}

  public static List<Builtin> all() {
    return List.of(
        Builtin.binary(
            "array.concat",
            (context, a, b) ->
                RegoArray.of(joined(context, List.of(Operands.array(a, 1), Operands.array(b, 2))))),
        Builtin.unary(
            "array.flatten",
            (context, a) ->
                RegoArray.of(
                    joined(
                        context,
                        Operands.array(a, 1).elements().stream()
                            .map(
                                each ->
                                    each instanceof RegoArray inner ? inner : RegoArray.of(each))
                            .toList()))),
        Builtin.unary("array.reverse", (context, a) -> reverse(Operands.array(a, 1))),
        Builtin.ternary(
            "array.slice", (context, a, from, to) -> slice(Operands.array(a, 1), from, to)),
        Builtin.binary("and", (context, a, b) -> intersect(Operands.set(a, 1), Operands.set(b, 2))),
        Builtin.binary(
            "or",
            (context, a, b) ->
                RegoSet.of(joined(context, List.of(Operands.set(a, 1), Operands.set(b, 2))))),
        Builtin.unary(
            "intersection",
            (context, a) -> sets(a).stream().reduce(Sequences::intersect).orElse(RegoSet.EMPTY)),
        Builtin.unary("union", (context, a) -> RegoSet.of(joined(context, sets(a)))),
        Builtin.binary(
                "set_diff", (context, a, b) -> difference(Operands.set(a, 1), Operands.set(b, 2)))
            .with(Builtin.Trait.DEPRECATED));
  }

  static RegoSet difference(RegoSet a, RegoSet b) {
    return sift(a, b, false);
  }

  private static RegoSet intersect(RegoSet a, RegoSet b) {
    if (a.size() <= b.size()) {
      return sift(a, b, true);
    }
    // The larger set may be all of some data. Its spelling of a number is the one to keep.
    RegoValue[] shared = new RegoValue[b.size()];
    int count = 0;
    for (int i = 0; i < shared.length; i++) {
      int position = a.positionOf(b.valueAt(i));
      if (position >= 0) {
        shared[count++] = a.valueAt(position);
      }
    }
    return RegoSet.of(Arrays.copyOf(shared, count));
  }

  /** Keeps the elements that the other set has, or those that it lacks. */
  private static RegoSet sift(RegoSet set, RegoSet other, boolean shared) {
    RegoValue[] kept = new RegoValue[set.size()];
    int count = 0;
    for (int i = 0; i < kept.length; i++) {
      if (other.contains(set.valueAt(i)) == shared) {
        kept[count++] = set.valueAt(i);
      }
    }
    return count == kept.length ? set : RegoSet.ofSorted(Arrays.copyOf(kept, count));
  }

  private static List<RegoSet> sets(RegoValue operand) {
    return Operands.set(operand, 1).elements().stream()
        .map(element -> Operands.set(element, 1))
        .toList();
  }

  private static RegoValue[] joined(CallContext context, List<? extends RegoSequence> parts) {
    long size = 0;
    for (RegoSequence part : parts) {
      size += part.size();
    }
    context.requireRoom(
        size > Integer.MAX_VALUE ? Long.MAX_VALUE : size * Builtin.BYTES_PER_ELEMENT);
    RegoValue[] all = new RegoValue[(int) size];
    int count = 0;
    for (RegoSequence part : parts) {
      for (int i = 0; i < part.size(); i++) {
        all[count++] = part.valueAt(i);
      }
    }
    return all;
  }

  private static RegoValue reverse(RegoArray array) {
    List<RegoValue> elements = new ArrayList<>(array.elements());
    Collections.reverse(elements);
    return RegoArray.copyOf(elements);
  }

  private static RegoValue slice(RegoArray array, RegoValue from, RegoValue to) {
    int end = clamp(Operands.integer(to, 3), array.size());
    return RegoArray.copyOf(array.elements().subList(clamp(Operands.integer(from, 2), end), end));
  }

  private static int clamp(long index, int max) {
    return (int) Math.max(0, Math.min(index, max));
  }
}
