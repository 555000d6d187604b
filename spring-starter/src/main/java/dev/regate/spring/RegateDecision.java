package dev.regate.spring;

import dev.regate.Value;
import dev.regate.authz.Verdict;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.authorization.AuthorizationDeniedException;

/** A policy's decision, as Spring Security's events and exceptions carry it. Immutable. */
public final class RegateDecision extends AuthorizationDecision {
  private static final long serialVersionUID = 1;

  private final String id;
  private final transient @Nullable Value value;

  /**
   * Creates a decision.
   *
   * @param id the decision's ID in the logs
   * @param value the policy's whole answer, or null if it gave no answer
   */
  public RegateDecision(boolean granted, String id, @Nullable Value value) {
    super(granted);
    this.id = Objects.requireNonNull(id, "id");
    this.value = value;
  }

  /** Creates a decision that grants access if the verdict allows the request. */
  public RegateDecision(Verdict verdict) {
    this(verdict.isAllowed(), verdict.id(), verdict.decision().orElse(null));
  }

  /**
   * Returns the policy's decision behind an access-denied exception, or empty if the denial did not
   * come from a policy.
   */
  public static Optional<RegateDecision> of(Throwable denial) {
    return denial instanceof AuthorizationDeniedException denied
            && denied.getAuthorizationResult() instanceof RegateDecision decision
        ? Optional.of(decision)
        : Optional.empty();
  }

  /** Returns the ID that the decision has in the logs. */
  public String id() {
    return id;
  }

  /**
   * Returns the policy's whole answer. The result is empty if the policy gave no answer, or if this
   * object is a deserialized copy.
   */
  public Optional<Value> value() {
    return Optional.ofNullable(value);
  }

  @Override
  public String toString() {
    return "RegateDecision [granted=" + isGranted() + ", id=" + id + "]";
  }
}
