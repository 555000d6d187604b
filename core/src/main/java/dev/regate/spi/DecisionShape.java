package dev.regate.spi;

import dev.regate.Shape;
import dev.regate.internal.enforcement.pipeline.RequestShape;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Describes the input of a decision, so that the engine can report a policy that reads a field
 * which is never there.
 *
 * @param path as for {@link dev.regate.PolicyEngine#query}. It may lead into a rule's value. If it
 *     names no rule, there is nothing to check.
 * @param masked what the keys of the decision's result name, as those of a {@link
 *     dev.regate.filter.Mask} do; or null if they are free
 * @param row for a {@link dev.regate.filter.FilterQuery}, what the input has at each unknown that
 *     the rule's METADATA names; or null for another decision
 */
public record DecisionShape(String path, Shape input, @Nullable Shape masked, @Nullable Shape row) {
  /** Checks for nulls. */
  public DecisionShape {
    Objects.requireNonNull(path, "path");
    Objects.requireNonNull(input, "input");
  }

  /** Describes a decision that is no row filter. */
  public DecisionShape(String path, Shape input, @Nullable Shape masked) {
    this(path, input, masked, null);
  }

  /** Describes a decision that is no mask and no row filter. */
  public DecisionShape(String path, Shape input) {
    this(path, input, null);
  }

  /**
   * Describes a decision that gets a request, from any adapter or from Envoy. The variables of
   * SPIFFE templates may have any name.
   */
  public static DecisionShape ofRequest(String path) {
    return new DecisionShape(path, RequestShape.ofAnyAdapter());
  }
}
