package dev.regate.filter;

import dev.regate.Outcome;
import dev.regate.authz.Decider;
import dev.regate.authz.DecisionPoint;
import dev.regate.internal.language.filter.FilterErrors;

/**
 * Evaluates a rule that says which fields a caller may not see, and returns the answer as a {@link
 * Mask}. It is thread-safe, so keep it and share it. It uses the new policy after a reload, and
 * each mask that it makes is logged as a decision.
 */
public final class MaskQuery {
  private final DecisionPoint point;
  private final String rule;

  private MaskQuery(DecisionPoint point, String rule) {
    this.point = point;
    this.rule = rule;
  }

  /**
   * Returns the query for a rule such as {@code shop/masks}, whose value {@link Mask#of} reads.
   *
   * @throws dev.regate.PolicyException if the path names no rule
   */
  public static MaskQuery of(Decider decider, String rule) {
    return new MaskQuery(decider.point(rule), rule);
  }

  /**
   * Evaluates the rule with an input, which is anything that {@link dev.regate.Value#of} converts.
   *
   * @throws FilterException if evaluation fails, or the rule is undefined or not a mask
   */
  public Mask mask(Object input) {
    Outcome outcome = point.decide(input).outcome();
    if (outcome instanceof Outcome.Defined defined) {
      return Mask.of(defined.value());
    }
    throw outcome instanceof Outcome.Failed failed
        ? new FilterException(failed.problem())
        : FilterErrors.mask("the mask " + rule + " is undefined; to mask nothing, it must be {}");
  }
}
