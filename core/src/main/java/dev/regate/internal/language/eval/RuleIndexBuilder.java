package dev.regate.internal.language.eval;

import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.PlannedRule;
import dev.regate.internal.language.plan.Requirement;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.ValueTable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Grows a rule index, taking at each fork the probe that leaves the fewest rules to run. */
final class RuleIndexBuilder {
  private static final int FEWEST_RULES = 3;
  private static final int DEEPEST = 8;

  /** A rule that accepts several values is in several branches, so the tree needs a bound. */
  private static final int ENTRIES_PER_RULE = 64;

  private record Test(Expr probe, boolean isPrefix) {}

  /** How one test divides some rules. */
  private static final class Split {
    final TreeMap<RegoValue, List<Integer>> buckets = new TreeMap<>();
    final Set<Integer> tested = new HashSet<>();
    int entries;

    double rulesLeft(int total) {
      return total - tested.size() + (double) entries / Math.max(1, buckets.size());
    }
  }

  private final List<PlannedRule> rules;
  private final Function<Expr, Node> link;
  private final Map<Expr, Node> probes = new HashMap<>();
  private long entriesLeft;

  private RuleIndexBuilder(List<PlannedRule> rules, Function<Expr, Node> link) {
    this.rules = rules;
    this.link = link;
    this.entriesLeft = (long) ENTRIES_PER_RULE * rules.size();
  }

  /** Returns null if no index would help. */
  static @Nullable RuleIndex build(List<PlannedRule> rules, Function<Expr, Node> link) {
    if (rules.size() < FEWEST_RULES) {
      return null;
    }
    RuleIndex index =
        new RuleIndexBuilder(rules, link)
            .grow(IntStream.range(0, rules.size()).boxed().toList(), List.of());
    return index instanceof RuleIndex.Leaf ? null : index;
  }

  private RuleIndex grow(List<Integer> positions, List<Test> used) {
    int[] all = positions.stream().mapToInt(Integer::intValue).toArray();
    int total = all.length;
    entriesLeft -= total;
    if (total < FEWEST_RULES || used.size() == DEEPEST || entriesLeft < 0) {
      return new RuleIndex.Leaf(all);
    }
    Map.Entry<Test, Split> best =
        splits(positions, used).entrySet().stream()
            .min(Comparator.comparingDouble(entry -> entry.getValue().rulesLeft(total)))
            .orElse(null);
    if (best == null || best.getValue().rulesLeft(total) > total - 1) {
      return new RuleIndex.Leaf(all);
    }
    Test test = best.getKey();
    Split split = best.getValue();
    List<Test> usedBelow = Terms.concat(used, List.of(test));
    Function<List<Integer>, RuleIndex> below = bucket -> grow(bucket, usedBelow);
    return new RuleIndex.Fork(
        probes.computeIfAbsent(test.probe(), link),
        test.isPrefix()
            ? new PrefixTable<>(split.buckets, below)::get
            : new ValueTable<>(split.buckets, below)::get,
        split.tested.size() == total
            ? null
            : below.apply(
                positions.stream().filter(position -> !split.tested.contains(position)).toList()),
        all);
  }

  private Map<Test, Split> splits(List<Integer> positions, List<Test> used) {
    Map<Test, Split> splits = new LinkedHashMap<>();
    for (int position : positions) {
      for (Requirement requirement : rules.get(position).requirements()) {
        Test test = new Test(requirement.probe(), requirement instanceof Requirement.Prefix);
        Split split =
            used.contains(test) ? null : splits.computeIfAbsent(test, absent -> new Split());
        if (split != null && split.tested.add(position)) {
          for (RegoValue value : values(requirement)) {
            split.buckets.computeIfAbsent(value, absent -> new ArrayList<>()).add(position);
            split.entries++;
          }
        }
      }
    }
    return splits;
  }

  private static Set<RegoValue> values(Requirement requirement) {
    return requirement instanceof Requirement.Prefix prefix
        ? Set.of(RegoString.of(prefix.prefix()))
        : ((Requirement.OneOf) requirement).values();
  }
}
