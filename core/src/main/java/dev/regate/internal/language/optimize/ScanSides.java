package dev.regate.internal.language.optimize;

import dev.regate.internal.language.builtin.collection.BaseKeys;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.plan.Condition;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.plan.Projection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Tells the two sides of a test in a scan apart: what comes from the element alone, which an index
 * can compute beforehand, and what does not depend on it, which is the key to look up. In {@code
 * lower(x.users[_]) == input.names[_]}, both sides go through an inner scan.
 */
final class ScanSides {
  private final Instruction.Scan scan;
  private final EffectAnalysis effects;

  /** They have negative slots, which no slot of the procedure can be mistaken for. */
  private final List<Instruction.Scan> innerScans = new ArrayList<>();

  ScanSides(Instruction.Scan scan, EffectAnalysis effects) {
    this.scan = scan;
    this.effects = effects;
  }

  /** Returns a scan whose slots stand for some entry of the collection. */
  Instruction.Scan someEntryOf(Expr collection) {
    int keySlot = -2 * innerScans.size() - 2;
    Instruction.Scan inner = new Instruction.Scan(collection, keySlot, keySlot + 1, null);
    innerScans.add(inner);
    return inner;
  }

  /**
   * Writes each path from {@code data} that passes through a scanned entry as a path from that
   * entry: in a scan of {@code data.rows[i]}, {@code data.rows[i].user} is the element's user.
   */
  Expr fromEntries(Expr written) {
    Expr expr = Plans.map(written, this::fromEntries);
    if (!(expr instanceof Expr.Stored stored)) {
      return expr;
    }
    Expr value = new Expr.Stored(List.of());
    for (Expr key : stored.path()) {
      value = step(value, key);
    }
    return value;
  }

  private Expr step(Expr parent, Expr key) {
    for (Instruction.Scan each : Terms.concat(List.of(scan), innerScans)) {
      // By their text too, since in base data 1 and 1.0 lead to different entries.
      if (key.equals(new Expr.Slot(each.keySlot()))
          && each.collection().equals(parent)
          && each.collection().toString().equals(parent.toString())) {
        return new Expr.Slot(each.valueSlot());
      }
    }
    if (parent instanceof Expr.Stored stored) {
      return new Expr.Stored(Terms.concat(stored.path(), List.of(key)));
    }
    return Plans.isPlainName(key)
        ? Expr.lookup(parent, List.of(key))
        : Plans.call(BaseKeys.LOOKUP, parent, key);
  }

  /** Returns null unless the two expressions are on their own sides. */
  Condition.@Nullable Match match(Condition.Relation relation, Expr ofElement, Expr key) {
    Projection projection = project(ofElement, scan);
    List<Instruction.Scan> behindKey = scansBehind(key, null);
    if (projection == null || reads(key, behindKey, scan)) {
      return null;
    } else if (behindKey.isEmpty()) {
      return new Condition.Match(relation, projection, key, null);
    }
    Projection ofEach = project(key, behindKey.get(0));
    return ofEach == null
        ? null
        : new Condition.Match(relation, projection, behindKey.get(0).collection(), ofEach);
  }

  /** Returns the condition that an expression is {@code true}, or null if it is on both sides. */
  @Nullable Condition oneSided(Expr truth) {
    Projection test = project(truth, scan);
    if (test != null) {
      return new Condition.Passes(test);
    }
    return scansBehind(truth, null).isEmpty() && !reads(truth, List.of(), scan)
        ? new Condition.Given(truth)
        : null;
  }

  /** Returns null unless the expression depends on an entry of the root, and on nothing else. */
  private @Nullable Projection project(Expr expr, Instruction.Scan root) {
    List<Instruction.Scan> scans = scansBehind(expr, root);
    List<Integer> frame = new ArrayList<>(Plans.slotsSet(root));
    scans.forEach(inner -> frame.addAll(Plans.slotsSet(inner)));
    if (!reads(expr, scans, root)
        || !isSelfContained(expr, frame)
        || !scans.stream().allMatch(inner -> isSelfContained(inner.collection(), frame))) {
      return null;
    }
    Renumbering inFrame = new Renumbering(frame::indexOf);
    return new Projection(
        scans.stream().map(inner -> inFrame.expr(inner.collection())).toList(),
        List.of(inFrame.expr(expr)));
  }

  /** Returns the inner scans that an expression needs, in order, short of those behind a root. */
  private List<Instruction.Scan> scansBehind(Expr expr, Instruction.@Nullable Scan root) {
    Set<Integer> read = new HashSet<>(PlanWalk.freeSlots(expr));
    List<Instruction.Scan> needed = new ArrayList<>();
    for (int i = innerScans.size() - 1; i >= 0; i--) {
      Instruction.Scan inner = innerScans.get(i);
      if (!inner.equals(root) && !Collections.disjoint(read, Plans.slotsSet(inner))) {
        needed.add(0, inner);
        read.addAll(PlanWalk.freeSlots(inner.collection()));
      }
    }
    return needed;
  }

  private static boolean reads(Expr expr, List<Instruction.Scan> behind, Instruction.Scan root) {
    Set<Integer> read = new HashSet<>(PlanWalk.freeSlots(expr));
    behind.forEach(inner -> read.addAll(PlanWalk.freeSlots(inner.collection())));
    return !Collections.disjoint(read, Plans.slotsSet(root));
  }

  /** A table belongs to one collection, so it may not depend on the rest of the data. */
  private boolean isSelfContained(Expr expr, List<Integer> frame) {
    List<Expr> parts = new ArrayList<>();
    new PlanWalk(parts::add, line -> {}).over(expr);
    return effects.of(expr).equals(Effects.NONE)
        && parts.stream()
            .allMatch(
                part ->
                    part instanceof Expr.Constant
                        || part instanceof Expr.Lookup
                        || part instanceof Expr.MakeSequence
                        || part instanceof Expr.MakeObject
                        || part instanceof Expr.Comprehension
                        || (part instanceof Expr.Slot slot && frame.contains(slot.index()))
                        || (part instanceof Expr.Call call
                            && (call.function().size() == 1 || effects.readsNoData(call))));
  }
}
