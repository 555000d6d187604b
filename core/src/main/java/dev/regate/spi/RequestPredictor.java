package dev.regate.spi;

import dev.regate.Prediction;
import dev.regate.authz.RouteTable;
import dev.regate.internal.enforcement.pipeline.PipelinePredictor;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Tells an adapter how an authorizer would treat requests that have not been sent, for example to
 * build a {@link RouteTable}. It is thread-safe.
 */
public sealed interface RequestPredictor permits PipelinePredictor {
  /**
   * A role that the policy tests for.
   *
   * @param field the path under {@code input.identity} where the policy looks for the role, such as
   *     {@code [jwt, role]}
   * @param isElement true if the field is a list that contains the role's name, and false if the
   *     field is the name itself
   */
  record Role(List<String> field, boolean isElement, String name) {}

  /**
   * Predicts the verdict on requests whose input is only partly known, as {@link
   * dev.regate.Query#predict} does for a decision. The prediction takes account of a dry run, and
   * of the application's changes to the input and the decision. While no policy is active, the
   * prediction is neither allowed nor denied.
   *
   * @param fields the known fields of the standard request input, as for {@link
   *     dev.regate.Unknown#objectWith}
   */
  Prediction predict(Map<String, ?> fields);

  /**
   * Returns the roles that the policy tests for. These are the strings, in the policy or its data,
   * that it compares with an identity field named {@code role}, {@code roles}, {@code groups} or
   * {@code authorities}. A role is not found if the policy computes its name or matches it with a
   * pattern.
   */
  List<Role> roles();

  /**
   * Returns whether the policy sees Regate's standard value in a top-level field of the input. The
   * result is false if the application replaces that field or the whole input.
   */
  boolean hasUsualField(String name);

  /**
   * Returns the path prefixes that a proxy may send in {@code X-Forwarded-Prefix}, as set by {@code
   * forwarded-prefixes}.
   */
  Set<String> forwardedPrefixes();

  /**
   * Shows a route table in the console, if the console is turned on. The console calls the supplier
   * on its own thread.
   */
  void showInConsole(Supplier<RouteTable> table);
}
