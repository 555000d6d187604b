package dev.regate.internal.language.optimize;

import dev.regate.Value;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Condition;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.plan.Projection;
import dev.regate.internal.language.value.RegoSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gives scans their filters, and computes once what does not change from one turn to the next. */
final class Loops {
  /** What is known at one place in a body. */
  private static final class Place {
    boolean inLoop;

    /** The slots that may differ between two visits to this place in one run. */
    final Set<Integer> changing = new HashSet<>();

    /** The slots that hold a part of the data or of a constant. */
    final Set<Integer> lasting = new HashSet<>();

    Place nested() {
      Place inner = new Place();
      inner.inLoop = inLoop;
      inner.changing.addAll(changing);
      inner.lasting.addAll(lasting);
      return inner;
    }
  }

  private final EffectAnalysis effects;
  private final boolean calledOften;
  private int slotCount;

  private Loops(Procedure procedure, EffectAnalysis effects) {
    this.effects = effects;
    this.calledOften = procedure.parameterCount() > 0;
    this.slotCount = procedure.slotCount();
  }

  static Procedure optimize(Procedure procedure, EffectAnalysis effects) {
    Loops loops = new Loops(procedure, effects);
    Block block = loops.block(procedure.block(), new Place());
    return procedure.withBlock(block, loops.slotCount);
  }

  private Block block(Block block, Place place) {
    return Plans.withBody(block, body(block.body(), place), key -> expr(key, place));
  }

  private List<Instruction> body(List<Instruction> body, Place place) {
    List<Instruction> out = new ArrayList<>();
    for (int i = 0; i < body.size(); i++) {
      out.addAll(body.get(i).accept(new LineRewriter(place, body.subList(i + 1, body.size()))));
    }
    return out;
  }

  /** Returns what takes the place of one instruction, and notes what is known after it. */
  private final class LineRewriter implements Instruction.Visitor<List<Instruction>> {
    private final Place place;
    private final List<Instruction> after;

    LineRewriter(Place place, List<Instruction> after) {
      this.place = place;
      this.after = after;
    }

    @Override
    public List<Instruction> visitAssign(Instruction.Assign assign) {
      return assignment(assign, assign.slot(), assign.value());
    }

    @Override
    public List<Instruction> visitEqual(Instruction.Equal equal) {
      return rewritten(equal);
    }

    @Override
    public List<Instruction> visitNotFalse(Instruction.NotFalse test) {
      return rewritten(membershipAsScan(test, place));
    }

    @Override
    public List<Instruction> visitAssignShaped(Instruction.AssignShaped assign) {
      return assignment(assign, assign.slot(), assign.value());
    }

    @Override
    public List<Instruction> visitScan(Instruction.Scan scan) {
      boolean lasting = isLasting(scan.collection(), place);
      // An index of a collection that is scanned only once would cost more than it saves.
      boolean worthIndexing = lasting || place.inLoop || calledOften;
      Instruction.Filter filter =
          worthIndexing ? ScanFilters.find(scan, after, lasting, effects) : null;
      List<Instruction> out = new ArrayList<>();
      if (filter != null && lasting && place.inLoop) {
        skipOtherEntries(scan, filter, place).ifPresent(out::add);
      }
      out.add(enter(scan, filter, place));
      return out;
    }

    @Override
    public List<Instruction> visitGuard(Instruction.Guard guard) {
      return List.of(guard);
    }

    @Override
    public List<Instruction> visitNot(Instruction.Not not) {
      return rewritten(not);
    }

    @Override
    public List<Instruction> visitEvery(Instruction.Every every) {
      Place inner = place.nested();
      Instruction.Filter filter =
          isLasting(every.domain().collection(), place)
              ? ScanFilters.ofCounterexamples(every, effects)
              : null;
      return List.of(
          new Instruction.Every(enter(every.domain(), filter, inner), body(every.body(), inner)));
    }

    @Override
    public List<Instruction> visitWith(Instruction.With with) {
      // It sees another environment, and may have many solutions.
      place.changing.addAll(Plans.slotsSet(with));
      place.inLoop = true;
      return List.of(with);
    }

    @Override
    public List<Instruction> visitMark(Instruction.Mark mark) {
      return List.of(mark);
    }

    private List<Instruction> rewritten(Instruction instruction) {
      return List.of(
          Plans.map(instruction, expr -> expr(expr, place), inner -> body(inner, place.nested())));
    }

    private List<Instruction> assignment(Instruction instruction, int slot, Expr value) {
      List<Instruction> out = rewritten(instruction);
      if (place.inLoop && !isInvariant(value, place)) {
        place.changing.add(slot);
      }
      if (isLasting(value, place)) {
        place.lasting.add(slot);
      }
      return out;
    }
  }

  private Instruction.Scan enter(
      Instruction.Scan scan, Instruction.@Nullable Filter filter, Place place) {
    Instruction.Scan rewritten =
        new Instruction.Scan(
            expr(scan.collection(), place), scan.keySlot(), scan.valueSlot(), filter);
    if (isLasting(scan.collection(), place)) {
      place.lasting.add(scan.valueSlot());
    }
    place.inLoop = true;
    place.changing.addAll(Plans.slotsSet(scan));
    return rewritten;
  }

  /**
   * For a scan of one entry after another, as in {@code data.roles[role].grants[_]}, returns a test
   * that fails at once for an entry in which the filter would match nothing.
   */
  private Optional<Instruction> skipOtherEntries(
      Instruction.Scan scan, Instruction.Filter filter, Place place) {
    EntryPath path = EntryPath.of(scan.collection());
    List<Condition.Match> equalities = filter.condition().plainEqualities();
    List<Expr> keys = equalities.stream().map(Condition.Match::key).toList();
    Expr key = keys.size() == 1 ? keys.get(0) : Expr.sequence(Value.Kind.ARRAY, keys);
    if (path == null
        || keys.isEmpty()
        || isInvariant(path.key(), place)
        || !isInvariant(path.parent(), place)
        || !isInvariant(key, place)
        || !effects.isHarmless(scan)) {
      return Optional.empty();
    }
    Expr holders =
        new Expr.Once(
            slotCount++,
            new Expr.Holders(path.parent(), path.within(), Projection.joined(equalities), key));
    Expr.Slot known = new Expr.Slot(slotCount++);
    Instruction held = new Instruction.Assign(slotCount++, Expr.lookup(known, List.of(path.key())));
    return Optional.of(
        new Instruction.Not(
            List.of(
                new Instruction.Assign(known.index(), holders),
                new Instruction.Not(List.of(held)))));
  }

  /** {@code x in xs} over a long array of the data is worth an index too. */
  private Instruction membershipAsScan(Instruction.NotFalse test, Place place) {
    if (test.value() instanceof Expr.Call call
        && call.function().equals(List.of("internal.member_2"))
        && isLasting(call.arguments().get(1), place)
        && !(call.arguments().get(1) instanceof Expr.Constant constant
            && constant.value() instanceof RegoSet)
        && effects.isHarmless(test)) {
      Instruction scan =
          new Instruction.Scan(call.arguments().get(1), slotCount++, slotCount, null);
      Instruction found =
          new Instruction.Equal(call.arguments().get(0), new Expr.Slot(slotCount++));
      return new Instruction.Not(List.of(new Instruction.Not(List.of(scan, found))));
    }
    return test;
  }

  private Expr expr(Expr expr, Place place) {
    if (expr instanceof Expr.Constant || expr instanceof Expr.Slot || expr instanceof Expr.Input) {
      return expr;
    } else if (place.inLoop && isInvariant(expr, place)) {
      Place once = place.nested();
      once.inLoop = false;
      return new Expr.Once(slotCount++, expr(expr, once));
    }
    return Plans.map(expr, operand -> expr(operand, place), inner -> block(inner, place.nested()));
  }

  /** Even the clock is steady within one evaluation, but what reaches outside is not. */
  private boolean isInvariant(Expr expr, Place place) {
    return Collections.disjoint(PlanWalk.freeSlots(expr), place.changing)
        && !effects.of(expr).equals(Effects.ALL);
  }

  private boolean isLasting(Expr expr, Place place) {
    if (expr instanceof Expr.Lookup lookup) {
      return isLasting(lookup.collection(), place);
    } else if (expr instanceof Expr.Slot slot) {
      return place.lasting.contains(slot.index());
    } else if (expr instanceof Expr.Call call) {
      return call.function().equals(List.of("object.get"))
          && isLasting(call.arguments().get(0), place)
          && isLasting(call.arguments().get(2), place)
          && !effects.of(call).observable();
    } else if (expr instanceof Expr.Rules rules) {
      return rules.path().isEmpty() && !effects.ofDocument(rules.node()).varying();
    }
    return expr instanceof Expr.Stored
        || (expr instanceof Expr.Kept kept && kept.key() == null)
        || expr instanceof Expr.Constant;
  }
}
