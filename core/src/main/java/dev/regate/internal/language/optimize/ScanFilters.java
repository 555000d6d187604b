package dev.regate.internal.language.optimize;

import dev.regate.Value;
import dev.regate.internal.language.builtin.collection.BaseKeys;
import dev.regate.internal.language.builtin.format.OperandParts;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Condition;
import dev.regate.internal.language.plan.Condition.Relation;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoNumber;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds the conditions by which a scan can be answered from an index. After {@code some s in
 * data.statements}, the lines
 *
 * <pre>
 * input.user in s.users
 * glob.match(s.resources[_], [":"], input.resource)
 * </pre>
 *
 * can hold only for a statement that lists the user, and has a glob that fits the resource. Here a
 * null condition means that nothing is known.
 */
final class ScanFilters {
  private static final int LINES_SEARCHED = 32;

  /** Each key is computed before the scan starts. */
  private static final int MOST_KEYS = 16;

  private final ScanSides sides;

  /** A table for one evaluation repays only equality with something that the element holds once. */
  private final boolean lasting;

  /** For lines that are only looked at. No procedure has so many slots. */
  private int spareSlot = 1 << 30;

  private ScanFilters(Instruction.Scan scan, boolean lasting, EffectAnalysis effects) {
    this.sides = new ScanSides(scan, effects);
    this.lasting = lasting;
  }

  /** Returns the filter that the lines after a scan imply, or null if they imply none. */
  static Instruction.@Nullable Filter find(
      Instruction.Scan scan, List<Instruction> after, boolean lasting, EffectAnalysis effects) {
    List<Instruction> harmless =
        after.stream().limit(LINES_SEARCHED).takeWhile(effects::isHarmless).toList();
    return filter(
        new ScanFilters(scan, lasting, effects).holds(harmless, new Definitions()), lasting);
  }

  /** Returns the filter for the elements that could make an {@code every} fail, or null. */
  static Instruction.@Nullable Filter ofCounterexamples(
      Instruction.Every every, EffectAnalysis effects) {
    return every.body().size() <= LINES_SEARCHED && effects.isHarmless(every)
        ? filter(
            new ScanFilters(every.domain(), true, effects).fails(every.body(), new Definitions()),
            true)
        : null;
  }

  private static Instruction.@Nullable Filter filter(
      @Nullable Condition condition, boolean lasting) {
    return condition != null && compares(condition) && condition.keys().size() <= MOST_KEYS
        ? new Instruction.Filter(condition, lasting)
        : null;
  }

  /** A test of one side alone is worth a table only as an alternative to one that has both. */
  private static boolean compares(Condition condition) {
    if (condition instanceof Condition.AnyOf any) {
      return any.alternatives().stream().anyMatch(ScanFilters::compares);
    }
    return condition instanceof Condition.Match || condition instanceof Condition.AllOf;
  }

  /** Returns what is true if the lines have a solution. */
  private @Nullable Condition holds(List<Instruction> body, Definitions outer) {
    Definitions definitions = outer.nested();
    List<@Nullable Condition> found = new ArrayList<>();
    for (Instruction line : body) {
      List<Instruction> implied = BuiltCollections.implied(line, definitions, () -> spareSlot++);
      implied.forEach(each -> add(each, definitions, found));
      if (implied.isEmpty() || !(line instanceof Instruction.Scan scan)) {
        add(line, definitions, found);
      } else {
        definitions.forget(scan.keySlot());
      }
    }
    return allOf(found);
  }

  private void add(Instruction line, Definitions definitions, List<@Nullable Condition> found) {
    if (line instanceof Instruction.Scan scan) {
      enter(scan, definitions, found);
      return;
    } else if (line instanceof Instruction.Not not) {
      found.add(fails(not.body(), definitions));
    } else if (line instanceof Instruction.Assign assign) {
      found.add(hasKey(resolve(assign.value(), definitions)));
    } else {
      test(resolved(line, definitions), found);
    }
    definitions.pass(line);
  }

  private void enter(
      Instruction.Scan scan, Definitions definitions, List<@Nullable Condition> found) {
    Expr collection = resolve(scan.collection(), definitions);
    if (collection == null) {
      definitions.pass(scan);
      return;
    }
    found.add(hasEntry(collection));
    Instruction.Scan entry = sides.someEntryOf(collection);
    definitions.define(scan.keySlot(), new Expr.Slot(entry.keySlot()));
    definitions.define(scan.valueSlot(), new Expr.Slot(entry.valueSlot()));
  }

  private void test(@Nullable Instruction line, List<@Nullable Condition> found) {
    if (line instanceof Instruction.Equal equal) {
      found.add(eitherWay(Relation.EQUAL, equal.left(), equal.right()));
      found.add(comparedWith(equal.left(), equal.right()));
      found.add(comparedWith(equal.right(), equal.left()));
    } else if (line instanceof Instruction.NotFalse test) {
      found.add(test.value() instanceof Expr.Call call ? call(call) : hasKey(test.value()));
    }
    found.add(line == null ? null : oneSided(line));
  }

  /** Returns what is true if the lines have no solution: one of them fails. */
  private @Nullable Condition fails(List<Instruction> body, Definitions outer) {
    Definitions definitions = outer.nested();
    List<@Nullable Condition> ways = new ArrayList<>();
    for (Instruction line : body) {
      Instruction test = resolved(line, definitions);
      List<List<Instruction>> built =
          BuiltCollections.waysToFail(line, definitions, () -> spareSlot++);
      if (built != null) {
        built.forEach(way -> ways.add(holds(way, definitions)));
      } else if (line instanceof Instruction.Not not) {
        ways.add(holds(not.body(), definitions));
      } else if (line instanceof Instruction.Assign assign) {
        ways.add(undefined(resolve(assign.value(), definitions)));
      } else if (test instanceof Instruction.NotFalse differs
          && differs.value() instanceof Expr.Call call
          && call.function().equals(List.of("neq"))) {
        call.arguments().forEach(operand -> ways.add(undefined(operand)));
        ways.add(eitherWay(Relation.EQUAL, call.arguments().get(0), call.arguments().get(1)));
      } else {
        ways.add(test == null ? null : oneSided(new Instruction.Not(List.of(test))));
      }
      if (ways.contains(null)) {
        return null;
      }
      definitions.pass(line);
    }
    return anyOf(ways.stream().map(Objects::requireNonNull).toList());
  }

  private @Nullable Expr resolve(Expr expr, Definitions definitions) {
    Expr resolved = definitions.resolve(expr);
    return resolved == null ? null : sides.fromEntries(resolved);
  }

  /** Returns a comparison or a test with its slots written out, and null for any other line. */
  private @Nullable Instruction resolved(Instruction line, Definitions definitions) {
    if (line instanceof Instruction.Equal equal) {
      Expr left = resolve(equal.left(), definitions);
      Expr right = resolve(equal.right(), definitions);
      return left == null || right == null ? null : new Instruction.Equal(left, right);
    }
    Expr value =
        line instanceof Instruction.NotFalse test ? resolve(test.value(), definitions) : null;
    return value == null ? null : new Instruction.NotFalse(value);
  }

  private @Nullable Condition call(Expr.Call call) {
    List<Expr> operands = call.arguments();
    return switch (call.function().get(0)) {
      case "equal" -> eitherWay(Relation.EQUAL, operands.get(0), operands.get(1));
      case "internal.member_2" ->
          eitherWay(
              Relation.EQUAL,
              operands.get(0),
              new Expr.Slot(sides.someEntryOf(operands.get(1)).valueSlot()));
      case "startswith", "strings.any_prefix_match" ->
          match(Relation.PREFIX, operands.get(1), operands.get(0));
      case "endswith", "strings.any_suffix_match" ->
          match(Relation.SUFFIX, operands.get(1), operands.get(0));
      case "contains" -> match(Relation.SUBSTRING, operands.get(1), operands.get(0));
      case "glob.match" -> match(Relation.GLOB, operands.get(0), operands.get(2));
      case "regex.match", "re_match" -> match(Relation.REGEX, operands.get(0), operands.get(1));
      case "net.cidr_contains",
          "net.cidr_overlap",
          "net.cidr_intersects",
          OperandParts.CONTAINS_NAME ->
          eitherWay(Relation.NETWORK, operands.get(0), operands.get(1));
      default -> hasKey(call);
    };
  }

  private @Nullable Condition comparedWith(Expr value, Expr other) {
    return value instanceof Expr.Call call && other.equals(new Expr.Constant(RegoBoolean.TRUE))
        ? call(call)
        : hasKey(value);
  }

  private @Nullable Condition hasEntry(Expr collection) {
    return collection instanceof Expr.Call call && listsRegexMatches(call)
        ? match(Relation.REGEX, call.arguments().get(0), call.arguments().get(1))
        : hasKey(collection);
  }

  static boolean listsRegexMatches(Expr expr) {
    return expr instanceof Expr.Call call
        && List.of("regex.find_n", "regex.find_all_string_submatch_n")
            .contains(call.function().get(0));
  }

  /** {@code x.members[input.user]} is defined only if the user is a key of the members. */
  private @Nullable Condition hasKey(@Nullable Expr defined) {
    if (defined instanceof Expr.Lookup lookup) {
      List<Expr> path = lookup.path();
      int at = (int) path.stream().takeWhile(Expr.Constant.class::isInstance).count();
      if (at < path.size()) {
        Expr parent = Expr.lookup(lookup.collection(), path.subList(0, at));
        return eitherWay(
            Relation.EQUAL, path.get(at), new Expr.Slot(sides.someEntryOf(parent).keySlot()));
      }
      return hasEntry(lookup.collection());
    } else if (defined instanceof Expr.Call call
        && call.function().equals(List.of(BaseKeys.LOOKUP.name()))) {
      Expr parent = call.arguments().get(0);
      Expr key = call.arguments().get(1);
      Expr ownKey = new Expr.Slot(sides.someEntryOf(parent).keySlot());
      Condition match =
          key instanceof Expr.Constant
              ? null
              : eitherWay(
                  Relation.EQUAL,
                  Plans.call(BaseKeys.NORMAL, key),
                  Plans.call(BaseKeys.NORMAL, ownKey));
      return match == null ? hasKey(parent) : match;
    }
    return null;
  }

  private @Nullable Condition eitherWay(Relation relation, Expr left, Expr right) {
    Condition match = match(relation, left, right);
    return match == null ? match(relation, right, left) : match;
  }

  private @Nullable Condition match(Relation relation, Expr ofElement, Expr key) {
    Condition.Match match = sides.match(relation, ofElement, key);
    return match == null
            || lasting
            || (relation == Relation.EQUAL && match.ofElement().scans().isEmpty())
        ? match
        : null;
  }

  private @Nullable Condition undefined(@Nullable Expr value) {
    if (value == null) {
      return null;
    } else if (value instanceof Expr.Slot || value instanceof Expr.Constant) {
      return anyOf(List.of());
    }
    // An array is never false.
    Instruction defined = new Instruction.NotFalse(Expr.sequence(Value.Kind.ARRAY, List.of(value)));
    return oneSided(new Instruction.Not(List.of(defined)));
  }

  /** Writes the test as {@code [true | test][0]}, which is true or undefined. */
  private @Nullable Condition oneSided(Instruction test) {
    if (!lasting) {
      return null;
    }
    Block block =
        new Block(Location.NONE, List.of(test), List.of(), new Expr.Constant(RegoBoolean.TRUE));
    return sides.oneSided(
        Expr.lookup(
            new Expr.Comprehension(Value.Kind.ARRAY, block),
            List.of(new Expr.Constant(RegoNumber.of(0)))));
  }

  /** Puts first what is cheapest to look up, and keeps as much as {@link #MOST_KEYS} allows. */
  private static @Nullable Condition allOf(List<@Nullable Condition> found) {
    List<Condition> known = new ArrayList<>();
    for (Condition condition : found) {
      known.addAll(condition == null ? List.of() : condition.conjuncts());
    }
    List<Condition> kept = new ArrayList<>();
    int keys = 0;
    for (Condition condition :
        known.stream()
            .filter(ScanFilters::compares)
            .distinct()
            .sorted(Comparator.comparingInt(ScanFilters::cost))
            .toList()) {
      keys += condition.keys().size();
      if (keys <= MOST_KEYS) {
        kept.add(condition);
      }
    }
    return kept.size() > 1
        ? new Condition.AllOf(kept)
        : (kept.isEmpty() ? known : kept).stream().findFirst().orElse(null);
  }

  private static int cost(Condition condition) {
    if (!(condition instanceof Condition.Match match) || match.isDeferred()) {
      return 3;
    } else if (match.isPlainEquality()) {
      return 0;
    }
    // To join the hits of several keys costs no less than to search for a pattern.
    return match.relation() == Relation.EQUAL && match.ofEachInKey() == null ? 1 : 2;
  }

  private static Condition anyOf(List<Condition> ways) {
    List<Condition> flat = new ArrayList<>();
    for (Condition way : ways) {
      flat.addAll(way instanceof Condition.AnyOf any ? any.alternatives() : List.of(way));
    }
    return flat.size() == 1 ? flat.get(0) : new Condition.AnyOf(flat);
  }
}
