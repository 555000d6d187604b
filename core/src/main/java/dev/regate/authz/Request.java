package dev.regate.authz;

import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP or gRPC request without its body. An adapter implements this interface to present its
 * framework's requests to an {@link Authorizer}.
 *
 * <p>The methods are called on the thread that asks for a verdict, and most are called only if the
 * policy reads the matching field. Each method must return the same answer every time. If a method
 * throws, either the exception propagates to the code that asked for the verdict, or the request is
 * denied.
 */
public interface Request {
  /** Returns the method, such as {@code GET}. */
  String method();

  /** Returns the path as it was sent: not decoded, with the context path and without the query. */
  String path();

  /** Returns the query as it was sent, without the question mark, or null if there is none. */
  @Nullable String query();

  /** Returns {@code http} or {@code https}. */
  String scheme();

  /** Returns the host that the client asked for, with the port if it gave one. */
  String host();

  /** Returns the protocol, such as {@code HTTP/1.1}. */
  String protocol();

  /** Returns the names of the headers, in upper or lower case. */
  Collection<String> headerNames();

  /**
   * Returns a header's values, one for each header line and in order. The list is empty if the
   * header is absent.
   *
   * @param name the header's name in lower case
   */
  List<String> headers(String name);

  /** Returns the declared size of the body in bytes, or -1 if no size is declared. */
  default long contentLength() {
    return -1;
  }

  /** Returns whether the body is a series of messages, for {@link Check#withMessage}. */
  default boolean hasMessages() {
    return false;
  }

  /** Returns the client's address, or null if it is unknown. */
  default @Nullable Address source() {
    return null;
  }

  /** Returns the server's address, or null if it is unknown. */
  default @Nullable Address destination() {
    return null;
  }

  /**
   * Returns the IP address at the other end of the socket, or null if it is unknown. This address
   * decides whether the peer is a trusted proxy. Override this method if {@link #source} may come
   * from a header.
   */
  default @Nullable String peerIp() {
    Address source = source();
    return source == null ? null : source.ip();
  }

  /**
   * Returns the TLS peer's certificate chain, leaf first. The list must be empty unless the peer
   * has proved that it holds the private key.
   */
  default List<X509Certificate> peerCertificates() {
    return List.of();
  }

  /**
   * Returns the context path, which is the start of {@link #path} that leads to the application and
   * may be empty. If this method returns null, the input has no {@code route} field.
   */
  default @Nullable String contextPath() {
    return null;
  }

  /**
   * Returns this request as the server received it, before a header such as {@code
   * X-Forwarded-Prefix} changed the start of its path. Returns null if no header has changed the
   * path.
   */
  default @Nullable Request withoutForwardedPrefix() {
    return null;
  }

  /**
   * Returns the route of the handler that will serve the request, or null if there is no handler or
   * it is not known yet. This method is called only if the policy reads {@code
   * input.route.template} or {@code input.route.variables}.
   */
  default @Nullable Mapping mapping() {
    return null;
  }

  /** Returns the caller that the framework has authenticated, or null. */
  default @Nullable Caller caller() {
    return null;
  }

  /**
   * Returns top-level fields that this adapter adds to the input. A value may be anything that
   * {@link dev.regate.Value#of} converts. These fields cannot replace the standard fields.
   */
  default Map<String, ?> extraInput() {
    return Map.of();
  }

  /** An IP address as text, without a port, and the port. */
  record Address(String ip, int port) {}

  /** A handler's template, such as <code>/orders/{id}</code>, and the values of its variables. */
  record Mapping(String template, Map<String, String> variables) {
    /** Copies the variables. */
    public Mapping {
      variables = Map.copyOf(variables);
    }
  }
}
