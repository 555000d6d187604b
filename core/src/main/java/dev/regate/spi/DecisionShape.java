package dev.regate.spi;

import dev.regate.Shape;
import dev.regate.internal.enforcement.pipeline.RequestShape;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Describes the input of a decision, so that the engine can report a policy that reads a field
 * which the input never has.
 *
 * @param path the decision's path, as for {@link dev.regate.PolicyEngine#query}. It may continue
 *     into a rule's value. If it names no rule, nothing is checked.
 * @param input the shape of the decision's input
 * @param masked if the decision's result is a {@link dev.regate.filter.Mask}, the shape of the
 *     value that is masked. The result's keys must name fields of this shape. Null allows any keys.
 * @param row if the decision is a {@link dev.regate.filter.FilterQuery}, the shape of a row. It
 *     applies to each unknown that the rule's METADATA names. Null for any other decision.
 */
public record DecisionShape(String path, Shape input, @Nullable Shape masked, @Nullable Shape row) {
  /** Checks for nulls. */
  public DecisionShape {
    Objects.requireNonNull(path, "path");
    Objects.requireNonNull(input, "input");
  }

  /** Describes a decision that is not a row filter. */
  public DecisionShape(String path, Shape input, @Nullable Shape masked) {
    this(path, input, masked, null);
  }

  /** Describes a decision that is neither a mask nor a row filter. */
  public DecisionShape(String path, Shape input) {
    this(path, input, null);
  }

  /**
   * Describes a decision whose input is a request, from any adapter or from Envoy. The shape allows
   * any name for the variables of SPIFFE path templates.
   */
  public static DecisionShape ofRequest(String path) {
    return new DecisionShape(path, RequestShape.ofAnyAdapter());
  }
}
