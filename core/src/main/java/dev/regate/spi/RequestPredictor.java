package dev.regate.spi;

import dev.regate.Prediction;
import dev.regate.authz.RouteTable;
import dev.regate.internal.enforcement.pipeline.PipelinePredictor;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * What an adapter can learn from an authorizer without a request, as for a {@link RouteTable}.
 * Thread-safe.
 */
public sealed interface RequestPredictor permits PipelinePredictor {
  /**
   * A role that the policy asks for.
   *
   * @param field its place under {@code input.identity}, such as {@code [jwt, role]}
   * @param isElement whether that field is a list that holds the name, and not the name itself
   */
  record Role(List<String> field, boolean isElement, String name) {}

  /**
   * Predicts the verdict on requests, as {@link dev.regate.Query#predict} does a decision. It
   * allows for a dry run, and for the application's changes to the input and the decision. While no
   * policy is active, the answer is not certain.
   *
   * @param fields those of the usual input, as for {@link dev.regate.Unknown#objectWith}
   */
  Prediction predict(Map<String, ?> fields);

  /**
   * Returns the strings that the policy compares with a field of the identity that is named {@code
   * role}, {@code roles}, {@code groups} or {@code authorities}, those from its data included. It
   * misses a name that is computed first, or matched by a pattern.
   */
  List<Role> roles();

  /** Returns false if the application replaces this field of the input, or the whole input. */
  boolean hasUsualField(String name);

  /** Returns the context paths that {@code forwarded-prefixes} lets a proxy announce. */
  Set<String> forwardedPrefixes();

  /** Lets the console, if there is one, show a table. It asks for it on a thread of its own. */
  void showInConsole(Supplier<RouteTable> table);
}
