package dev.regate.filter;

import dev.regate.Outcome;
import dev.regate.PolicyException;
import dev.regate.Problem;
import dev.regate.authz.Decider;
import dev.regate.authz.Decision;
import dev.regate.authz.DecisionPoint;
import dev.regate.internal.language.compile.Snapshot;
import dev.regate.internal.language.filter.CompiledFilter;
import dev.regate.internal.language.filter.FilterRule;
import dev.regate.internal.language.filter.Ucast;
import dev.regate.internal.language.filter.Unknowns;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.store.EngineState;
import dev.regate.internal.operations.store.RunningEngine;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns a rule that says which rows a caller may see into a filter, such as an SQL condition. It is
 * thread-safe, so keep it and share it. It uses the new policy after a reload, and each filter that
 * it makes is logged as a decision.
 *
 * <pre>{@code
 * FilterQuery visible = FilterQuery.of(decider, "shop/include", "input.customers");
 * Sql where = visible.filter(Map.of("user", user)).toSql(SqlDialect.POSTGRESQL, columns);
 * }</pre>
 */
public final class FilterQuery {
  private record Prepared(CompiledFilter filter, @Nullable MaskQuery masks) {}

  private record Found(Condition condition, Prepared by) {}

  private final Decider decider;
  private final String rule;
  private final List<String> unknownNames;
  private final Unknowns unknowns;

  private final DecisionPoint point;

  private volatile @Nullable Prepared prepared;

  private FilterQuery(Decider decider, String rule, List<String> unknownNames) {
    this.decider = decider;
    this.rule = rule;
    this.unknownNames = unknownNames;
    this.unknowns = new Unknowns(unknownNames);
    this.point = decider.point(rule);
  }

  /**
   * Returns the query for a rule such as {@code shop/include}.
   *
   * @param unknowns the parts of the input that stand for a row, such as {@code input.customers}.
   *     If you pass none, they are taken from {@code compile.unknowns} in the rule's METADATA.
   * @throws IllegalArgumentException if an unknown is not a dotted path under {@code input}
   * @throws PolicyException if the rule or its mask rule is missing, or neither the call nor the
   *     METADATA names an unknown. If the engine has {@code strictInput} set, it is also thrown if
   *     the rule has {@link #untranslatableLines}.
   */
  public static FilterQuery of(Decider decider, String rule, String... unknowns) {
    FilterQuery query = new FilterQuery(decider, rule, List.of(unknowns));
    EngineState state = (EngineState) decider.engine().state();
    if (state.isReady()) {
      query.prepared(state.snapshot());
    }
    query.checkEachLoad(false);
    return query;
  }

  /**
   * Makes the engine refuse any later policy in which this rule cannot be turned into a filter,
   * because it has {@link #untranslatableLines} or names no unknowns. The previous policy then
   * stays active.
   *
   * @return this query
   * @throws PolicyException if the policy in force has such a line
   */
  public FilterQuery requireTranslatable() {
    checkEachLoad(true);
    return this;
  }

  private void checkEachLoad(boolean refuses) {
    ((RunningEngine) decider.engine().spi())
        .checks()
        .addOnce(new TranslationCheck(rule, unknownNames, refuses));
  }

  private Prepared prepared(Snapshot snapshot) {
    Prepared current = prepared;
    if (current == null || !current.filter().fits(snapshot)) {
      FilterRule found = FilterRule.find(snapshot, rule);
      String maskRule = found.maskRule();
      current =
          new Prepared(
              new CompiledFilter(snapshot.writtenRules(), found, unknowns),
              maskRule == null ? null : MaskQuery.of(decider, maskRule));
      prepared = current;
    }
    return current;
  }

  /**
   * Returns the lines of the active policy that cannot be turned into a filter, as far as that can
   * be told without an input. The engine also reports them as findings at each load. Such a line
   * fails only the filters that need it.
   *
   * @throws PolicyException as {@link #of} does
   */
  public List<Problem> untranslatableLines() {
    EngineState state = (EngineState) decider.engine().state();
    return state.isReady() ? prepared(state.snapshot()).filter().untranslatable() : List.of();
  }

  /**
   * Returns the filter for one caller. It evaluates the rule with the given input, and what remains
   * is the condition that rows must satisfy.
   *
   * @param input anything that {@link dev.regate.Value#of} converts. Any value that it has at the
   *     path of an unknown is ignored.
   * @throws FilterException if evaluation fails, or no condition can express the rule
   */
  public RowFilter filter(Object input) {
    Found[] found = new Found[1];
    Decision decision =
        point.compute(
            input,
            known -> {
              try {
                found[0] = evaluate((RegoValue) known);
                return new Outcome.Defined(Ucast.result(found[0].condition()));
              } catch (FilterException e) {
                return new Outcome.Failed(e.problem());
              } catch (PolicyException e) {
                return new Outcome.Failed(e.problems().get(0));
              }
            });
    if (decision.outcome() instanceof Outcome.Failed failed) {
      throw new FilterException(failed.problem());
    }
    MaskQuery masks = found[0].by().masks();
    return new RowFilter(
        decision,
        found[0].condition(),
        masks == null ? Mask.EMPTY : masks.mask(input),
        found[0].by().filter().tables());
  }

  private Found evaluate(RegoValue input) {
    EngineState state = (EngineState) decider.engine().state();
    if (!state.isReady()
        && decider.engine().optionalQuery(rule).at(state).evaluate()
            instanceof Outcome.Failed noPolicy) {
      throw new FilterException(noPolicy.problem());
    }
    Prepared current = prepared(state.snapshot());
    return new Found(current.filter().condition(input, state.data()), current);
  }
}
