package dev.regate.spi;

import dev.regate.Value;
import dev.regate.authz.Refusal;
import dev.regate.authz.Request;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A request as a proxy such as Envoy describes it. Implement this interface to call {@link
 * dev.regate.authz.Authorizer#authorizeProxied}. An implementation must be immutable and must not
 * hold the body, because the decision log keeps the object after the decision.
 */
public interface ProxiedRequest {
  /**
   * Supplies the parts of a request that Regate validates in the same way for every adapter. Build
   * {@link ProxiedRequest#attributes} from these values instead of the proxy's raw values.
   */
  interface Checked {
    /** Returns the path and query in the form that the policy must see. */
    String target();

    /**
     * Returns the headers that the proxy sent, as a Rego object. A {@code :path} header that holds
     * the request's path and query is replaced by {@link #target}.
     */
    Value headers(Map<String, String> sent);

    /**
     * Returns the body. This method may throw an exception to stop the evaluation, which you must
     * not catch.
     */
    byte[] body();

    /**
     * Returns the {@link #body} decoded as text, or null if the body is empty. It may throw as
     * {@code body} does.
     */
    @Nullable Value bodyText();
  }

  /**
   * A reason to refuse a request regardless of the policy.
   *
   * @param cause a description for the log, which is never sent to the caller
   */
  record Fault(Refusal refusal, String cause) {}

  /** Reads a body of a type that Regate does not parse. */
  interface BodyFormat {
    /**
     * Returns the reason why this body cannot be read, such as an unsupported compression, or null
     * if it can be parsed.
     */
    @Nullable String unsupported(byte[] body);

    /**
     * Parses the body into the value of {@code input.parsed_body}.
     *
     * @throws IllegalArgumentException if the body is malformed
     */
    Value parse(byte[] body);
  }

  /**
   * Returns the request to decide. Its peer is the proxy, not the proxy's client. Its content
   * length is the size of the body that the proxy sent.
   */
  Request request();

  /**
   * Returns what is wrong with the proxy's description of the request, or null if nothing is wrong.
   */
  @Nullable Fault fault();

  /**
   * Returns the value of {@code input.attributes}. You can build it from {@link
   * LazyInput#ofImmutable} objects, so that fields are computed only when they are needed.
   */
  @Nullable Value attributes(Checked checked);

  /** Returns the client's identity as the proxy reports it, or an empty string. */
  String principal();

  /** Returns the client's certificate as URL-encoded PEM, or an empty string. */
  String certificate();

  /**
   * Returns whether the input should have the fields {@code parsed_body} and {@code
   * truncated_body}.
   */
  boolean parsesBody();

  /**
   * Returns whether the body may be incomplete, so that the application could receive more of it
   * than the policy sees.
   */
  boolean isTruncated();

  /** Returns a custom parser for the body, or null to use Regate's usual parsing. */
  @Nullable BodyFormat bodyFormat();

  /**
   * Returns an estimate of the memory that this object holds, in bytes. It counts towards the size
   * limit of the decision log's buffer.
   */
  long estimatedBytes();
}
