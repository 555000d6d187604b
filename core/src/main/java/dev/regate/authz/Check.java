package dev.regate.authz;

import dev.regate.internal.enforcement.pipeline.OpenCheck;
import dev.regate.internal.enforcement.pipeline.Ruling;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The result of {@link Authorizer#check}: a request that has been evaluated without its body. If
 * {@link #verdict} is empty, the policy needs the body, so read it and call {@link #withBody}. If
 * the sender's identity has expired in the meantime, it is verified again.
 *
 * <p>A check is immutable, and is thread-safe if its {@link Request} is.
 */
public final class Check {
  private final OpenCheck check;
  private final @Nullable Verdict verdict;

  Check(OpenCheck check) {
    this.check = check;
    Ruling ruling = check.ruling();
    this.verdict = ruling == null ? null : new Verdict(ruling);
  }

  /** Returns the verdict, or empty if the policy needs the body or a message. */
  public Optional<Verdict> verdict() {
    return Optional.ofNullable(verdict);
  }

  /** Returns the size of the largest body that a policy may read. */
  public int maxBodyBytes() {
    return check.maxBodyBytes();
  }

  /**
   * Evaluates the request with its body, as a new decision. If the body is longer than {@link
   * #maxBodyBytes}, it is enough to pass the first {@code maxBodyBytes() + 1} bytes.
   */
  public Verdict withBody(byte[] body) {
    return new Verdict(check.withBody(Objects.requireNonNull(body)));
  }

  /**
   * Evaluates the request with one message of a stream as {@code input.parsed_body}.
   *
   * @param message supplies the message, and is called only if the policy reads it. It returns null
   *     or anything that {@link dev.regate.Value#of} converts. If it throws, the message is refused
   *     as malformed.
   */
  public Verdict withMessage(Supplier<? extends @Nullable Object> message) {
    return new Verdict(check.withMessage(Objects.requireNonNull(message)));
  }

  /**
   * Refuses the request because the adapter cannot supply its body. In a dry run, the returned
   * verdict still admits the request.
   *
   * @param cause a description for the log, which is never sent to the caller
   */
  public Verdict refuse(Refusal refusal, String cause) {
    return new Verdict(check.refuse(Objects.requireNonNull(refusal), cause));
  }
}
