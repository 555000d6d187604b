package dev.regate.spi;

import dev.regate.Value;
import dev.regate.authz.Refusal;
import dev.regate.authz.Request;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A request that a proxy such as Envoy describes, for {@link
 * dev.regate.authz.Authorizer#authorizeProxied}. It must be immutable and hold no body, because the
 * decision log keeps it.
 */
public interface ProxiedRequest {
  /** The parts of the attributes that pass the same checks as they do in every adapter. */
  interface Checked {
    /** Returns the path with its query, as a policy must see it. */
    String target();

    /** Returns the proxy's headers, with that target as their {@code :path}. */
    Value headers(Map<String, String> sent);

    /** Returns the body. This may end the evaluation with an exception, which must pass. */
    byte[] body();

    /** As {@link #body}, decoded. It is null if the body is empty. */
    @Nullable Value bodyText();
  }

  /**
   * Why a request is refused whatever the policy says.
   *
   * @param cause goes to the log, and never to the caller
   */
  record Fault(Refusal refusal, String cause) {}

  /** Reads a body of a type that Regate does not parse. */
  interface BodyFormat {
    /** Returns why this body cannot be read, such as its compression, or null to parse it. */
    @Nullable String unsupported(byte[] body);

    /**
     * Returns {@code parsed_body}, or throws {@link IllegalArgumentException} if it is malformed.
     */
    Value parse(byte[] body);
  }

  /**
   * Returns the request itself. Its peer is the proxy, and its content length is that of the body
   * as the proxy has sent it.
   */
  Request request();

  /** Returns what is wrong with the proxy's description, or null. */
  @Nullable Fault fault();

  /** Returns {@code input.attributes}, which may be made of {@link LazyInput#ofImmutable} objects. */
  @Nullable Value attributes(Checked checked);

  /** Returns who the proxy says its client is, or an empty text. */
  String principal();

  /** Returns the client's certificate as URL-encoded PEM, or an empty text. */
  String certificate();

  /** Returns whether the input has {@code parsed_body} and {@code truncated_body}. */
  boolean parsesBody();

  /** Returns whether the application may get more of a body than the policy can see. */
  boolean isTruncated();

  /** Returns what parses the body in place of the usual rules, or null. */
  @Nullable BodyFormat bodyFormat();

  /** Estimates the bytes of memory that it holds, for the decision log's buffer. */
  long estimatedBytes();
}
