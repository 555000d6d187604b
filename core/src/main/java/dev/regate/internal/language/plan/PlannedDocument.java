package dev.regate.internal.language.plan;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The plans of all the rules at one node.
 *
 * @param byKey the rules of a set or partial object again, each taking the one key that is wanted
 * @param fallback the default rule
 * @param reads all that the value depends on, or null if that is not known or of no use
 */
public record PlannedDocument(
    List<PlannedRule> rules,
    List<PlannedRule> byKey,
    @Nullable PlannedRule fallback,
    Set<Trait> traits,
    @Nullable Reads reads) {
  /** Something that is known of all the rules. */
  public enum Trait {
    /** OPA stops at the first value, if all those that pass its index have one constant. */
    MAY_STOP_EARLY,

    /** Their order shows and depends on the input, so each evaluation has to work it out. */
    ORDER_VARIES,

    /** They can yield only one value, so evaluation stops at the first. */
    FIRST_IS_ENOUGH,

    /** They give the same for as long as the base data stays the same. */
    DATA_ONLY
  }

  /** Returns the document with the traits that OPA sees, which decide the errors that it raises. */
  static PlannedDocument of(
      List<PlannedRule> rules,
      List<PlannedRule> byKey,
      @Nullable PlannedRule fallback,
      boolean mayStopEarly) {
    Set<Trait> traits = new HashSet<>();
    if (mayStopEarly) {
      traits.add(yieldOneConstant(rules) ? Trait.FIRST_IS_ENOUGH : Trait.MAY_STOP_EARLY);
    }
    return new PlannedDocument(rules, byKey, fallback, Set.copyOf(traits), null);
  }

  public static boolean yieldOneConstant(List<PlannedRule> rules) {
    Set<Expr> results = new HashSet<>();
    for (PlannedRule rule : rules) {
      for (Procedure branch : rule.branches()) {
        results.add(branch.block().value());
      }
    }
    return results.size() == 1 && results.iterator().next() instanceof Expr.Constant;
  }

  public boolean is(Trait trait) {
    return traits.contains(trait);
  }

  /** Returns whether a rule leads back to other parts of this object. */
  public boolean readsItself() {
    for (PlannedRule rule : rules) {
      if (!rule.neededRules().isEmpty()) {
        return true;
      }
    }
    return false;
  }

  public PlannedDocument withRules(UnaryOperator<PlannedRule> change) {
    return new PlannedDocument(
        changed(rules, change),
        changed(byKey, change),
        fallback == null ? null : change.apply(fallback),
        traits,
        reads);
  }

  public PlannedDocument with(Trait trait) {
    Set<Trait> more = new HashSet<>(traits);
    more.add(trait);
    return new PlannedDocument(rules, byKey, fallback, Set.copyOf(more), reads);
  }

  /** Takes the present positions of the rules, in their new order. */
  public PlannedDocument inOrder(List<Integer> positions) {
    return new PlannedDocument(
        positions.stream().map(rules::get).toList(),
        byKey.isEmpty() ? byKey : positions.stream().map(byKey::get).toList(),
        fallback,
        traits,
        reads);
  }

  /** Returns the branches of the rules and of the default. */
  public Stream<Procedure> procedures() {
    List<Procedure> all = new ArrayList<>();
    for (PlannedRule rule : rules) {
      all.addAll(rule.branches());
    }
    if (fallback != null) {
      all.addAll(fallback.branches());
    }
    return all.stream();
  }

  private static List<PlannedRule> changed(
      List<PlannedRule> rules, UnaryOperator<PlannedRule> change) {
    List<PlannedRule> changed = new ArrayList<>(rules);
    changed.replaceAll(change);
    return List.copyOf(changed);
  }
}
