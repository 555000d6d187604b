package dev.regate.authz;

import dev.regate.Value;
import dev.regate.internal.enforcement.pipeline.Ruling;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The answer of an {@link Authorizer}: whether to admit a request, and how to change it or respond
 * to it. A verdict is safe to share between threads, and its maps are unmodifiable. To decide
 * something other than a request, use a {@link DecisionPoint}, which answers with a {@link
 * Decision}.
 */
public final class Verdict {
  private final Ruling ruling;

  Verdict(Ruling ruling) {
    this.ruling = ruling;
  }

  /** Returns an ID for this decision, which is also in the log. */
  public String id() {
    return ruling.id().toString();
  }

  /** Returns whether the request is admitted, as every request is in a dry run. */
  public boolean isAllowed() {
    return ruling.instructions().allowed();
  }

  /**
   * Returns the policy's whole answer, or empty if the answer was undefined, the evaluation failed
   * or the policy was not asked.
   */
  public Optional<Value> decision() {
    return Optional.ofNullable(ruling.result());
  }

  /** Returns why the request is refused, or empty if it is admitted. */
  public Optional<Refusal> refusal() {
    return isAllowed() ? Optional.empty() : Optional.of(ruling.refusal());
  }

  /** Returns {@code input.identity}, or empty if nothing about the sender is verified. */
  public Optional<Value> identity() {
    return ruling.identity();
  }

  /**
   * Returns false if the same request might now get another verdict: its token or certificate has
   * lapsed, the policy or its data have changed, or the decision depends on something else that
   * changes, such as the time. It is cheap enough to ask for each message of a stream.
   */
  public boolean isCurrent() {
    return ruling.stillHolds();
  }

  /**
   * Returns whether a token or certificate that proved {@link #identity} is no longer valid. Unlike
   * {@link #isCurrent}, it ignores changes to the policy.
   */
  public boolean hasIdentityLapsed() {
    return ruling.hasSenderLapsed();
  }

  /** Returns the HTTP status of a denial, or 200 if the request is admitted. */
  public int status() {
    return ruling.instructions().status();
  }

  /** Returns the body of a denial, which is empty unless the policy gives one. */
  public String body() {
    return ruling.instructions().body();
  }

  /**
   * Returns, by lower-case name, the headers to add to the response, whether the request is
   * admitted or not.
   */
  public Map<String, List<String>> responseHeaders() {
    return ruling.instructions().responseHeaders();
  }

  /**
   * Returns the headers to change on an admitted request, by lower-case name. Each list replaces
   * the values that the client sent, and an empty list removes the header.
   */
  public Map<String, List<String>> headerChanges() {
    return ruling.instructions().headerChanges();
  }

  /**
   * Returns the query parameters to change on an admitted request. Each list replaces the values
   * that the client sent, and an empty list removes the parameter.
   */
  public Map<String, List<String>> queryChanges() {
    return ruling.instructions().queryChanges();
  }
}
