package dev.regate.internal.language.eval;

import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.InputInterruption;
import dev.regate.internal.language.value.RegoValue;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rules of one document, behind their index. */
final class RuleSet {
  static final RuleSet EMPTY = new RuleSet(List.of(), null);

  private final LinkedRule[] rules;
  private final int[] all;
  private final @Nullable RuleIndex index;

  RuleSet(List<LinkedRule> rules, @Nullable RuleIndex index) {
    this.rules = rules.toArray(new LinkedRule[0]);
    this.all = new int[rules.size()];
    for (int i = 0; i < all.length; i++) {
      all[i] = i;
    }
    this.index = index;
  }

  Location location() {
    return rules.length == 0 ? Location.NONE : rules[0].location;
  }

  /** Runs the rules that may apply, in their order, until the collector wants no more. */
  void run(RegoValue[] arguments, Evaluation evaluation, Collector collector) {
    int refused = evaluation.refusedProbes();
    int[] candidates = candidates(arguments, evaluation);
    boolean mayNarrow = refused != evaluation.refusedProbes();
    int next = 0;
    try {
      while (next < candidates.length
          && !rules[candidates[next]].run(arguments, evaluation, collector)) {
        next++;
        // By now a rule may have read the field that the index had to do without.
        if (mayNarrow && Integer.bitCount(next) == 1 && next < candidates.length) {
          refused = evaluation.refusedProbes();
          candidates = narrowed(candidates, next, candidates(arguments, evaluation));
          mayNarrow = refused != evaluation.refusedProbes();
        }
      }
    } catch (InputInterruption notThereYet) {
      if (!answersWithout(candidates, next, arguments, evaluation, collector)) {
        throw notThereYet;
      }
    }
  }

  private int[] candidates(RegoValue[] arguments, Evaluation evaluation) {
    if (index == null) {
      return all;
    }
    evaluation.beginProbe();
    try {
      return index.candidates(arguments, evaluation);
    } finally {
      evaluation.endProbe();
    }
  }

  /** Returns the rules that have run, and then those of the new candidates that have not. */
  private static int[] narrowed(int[] candidates, int done, int[] fewer) {
    BitSet hasRun = new BitSet();
    int[] narrowed = Arrays.copyOf(candidates, done + fewer.length);
    for (int i = 0; i < done; i++) {
      hasRun.set(candidates[i]);
    }
    int size = done;
    for (int rule : fewer) {
      if (!hasRun.get(rule)) {
        narrowed[size++] = rule;
      }
    }
    return Arrays.copyOf(narrowed, size);
  }

  /**
   * Runs the rules that the interrupted one has overtaken, and returns whether one is enough. OPA's
   * order must not have a request's body fetched, and perhaps refused, that the written order
   * spares.
   */
  private boolean answersWithout(
      int[] candidates,
      int interrupted,
      RegoValue[] arguments,
      Evaluation evaluation,
      Collector collector) {
    int limit = rules[candidates[interrupted]].writtenPosition;
    for (int i = interrupted + 1; i < candidates.length; i++) {
      LinkedRule rule = rules[candidates[i]];
      try {
        if (rule.writtenPosition < limit && rule.run(arguments, evaluation, collector)) {
          return true;
        }
      } catch (EvaluationException e) {
        if (!e.isOfTheRules()) {
          throw e;
        }
        // Whether this error counts depends on the interrupted rule.
        return false;
      }
    }
    return false;
  }

  /**
   * Runs the rules of an object while some rule may lead back to its own object. Only what that
   * rule needs is run for it, which the checker has found not to include itself.
   */
  void runNeeded(RegoValue[] arguments, Evaluation evaluation, Collector collector) {
    Set<Location> outer = evaluation.neededRules;
    for (LinkedRule rule : rules) {
      if (outer == null || outer.contains(rule.location)) {
        evaluation.neededRules = rule.neededRules.isEmpty() ? outer : rule.neededRules;
        try {
          rule.run(arguments, evaluation, collector);
        } finally {
          evaluation.neededRules = outer;
        }
      }
    }
  }

  /** Returns whether every branch that OPA would try has the value written in its head. */
  boolean allowOnly(@Nullable RegoValue value, RegoValue[] arguments, Evaluation evaluation) {
    return Stream.of(rules)
        .flatMap(LinkedRule::branches)
        .allMatch(branch -> branch.preconditions.allowOnly(value, arguments, evaluation));
  }
}
