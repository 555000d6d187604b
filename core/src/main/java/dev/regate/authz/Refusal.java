package dev.regate.authz;

/** Why a request is not admitted. Later releases may add reasons. */
public enum Refusal {
  /**
   * The policy did not allow the request: its decision was false, undefined or malformed, or the
   * evaluation failed. A denial by the policy always has this reason, whichever {@code http_status}
   * it sets.
   */
  DENIED,
  /** A token is present and fails verification. */
  UNAUTHENTICATED,
  /**
   * No policy is active yet, the keys that would check a credential have not loaded, or the
   * decision log is full and set to deny.
   */
  UNAVAILABLE,
  /** The path is ambiguous, or a query or body that the policy reads is malformed. */
  MALFORMED,
  /**
   * The policy needs the body, and the body is larger than {@link Authorizer.Builder#maxBodyBytes}.
   */
  TOO_LARGE,
  /** The policy reads a body in an encoding that cannot be read. */
  UNSUPPORTED
}
