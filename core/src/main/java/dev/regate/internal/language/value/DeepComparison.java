package dev.regate.internal.language.value;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Compares nested collections. A policy can build a value from shared parts that is astronomically
 * large when written out, so a long comparison starts to remember the pairs that it found equal.
 */
final class DeepComparison {
  private static final int PAIRS_BEFORE_REMEMBERING = 1000;

  private long pairs;
  private @Nullable IdentityHashMap<RegoCollection, Set<RegoCollection>> equal;

  /** Orders two collections of one kind. Flat ones, the usual case, need no state. */
  @SuppressWarnings("ReferenceEquality") // Identity is only a shortcut.
  static int order(RegoCollection left, RegoCollection right, @Nullable DeepComparison outer) {
    DeepComparison state = outer;
    int parts = left instanceof RegoObject ? 2 : 1;
    for (int i = 0, shared = Math.min(left.size(), right.size()); i < shared; i++) {
      for (int part = parts; part > 0; part--) {
        RegoValue a = part == 2 ? left.keyAt(i) : left.valueAt(i);
        RegoValue b = part == 2 ? right.keyAt(i) : right.valueAt(i);
        int order;
        if (a == b) {
          // Objects of one shape share their keys.
          order = 0;
        } else if (a instanceof RegoCollection inner && a.kind() == b.kind()) {
          state = state == null ? new DeepComparison() : state;
          order = state.nested(inner, (RegoCollection) b);
        } else {
          order = a.compareTo(b);
        }
        if (order != 0) {
          return order;
        }
      }
    }
    return left.size() - right.size();
  }

  private int nested(RegoCollection left, RegoCollection right) {
    if (++pairs < PAIRS_BEFORE_REMEMBERING) {
      return order(left, right, this);
    } else if (equal == null) {
      equal = new IdentityHashMap<>();
    }
    IdentityHashMap<RegoCollection, Set<RegoCollection>> known = equal;
    Set<RegoCollection> equalToLeft = known.get(left);
    if (equalToLeft != null && equalToLeft.contains(right)) {
      return 0;
    }
    long before = pairs;
    int order = order(left, right, this);
    // Small pairs are cheaper to compare again than to remember.
    if (order == 0 && pairs - before + left.size() > 32) {
      known
          .computeIfAbsent(left, absent -> Collections.newSetFromMap(new IdentityHashMap<>(2)))
          .add(right);
    }
    return order;
  }
}
