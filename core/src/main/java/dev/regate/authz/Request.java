package dev.regate.authz;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A request as an adapter presents it. One thread at a time uses it. */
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

  /** Returns the names of the headers, in any case. */
  Collection<String> headerNames();

  /** Returns the lines of the header with a lower-case name, in order; empty if it is absent. */
  List<String> headers(String name);

  /** Returns the declared size of the body, or -1. */
  long contentLength();

  /**
   * Returns the body, or its first {@code limit + 1} bytes if it is longer. It is called only if
   * the policy reads the body, and the adapter must then let the application read the body again.
   */
  byte[] readBody(int limit) throws IOException;

  /** Returns the peer's address, or null if it is unknown. */
  @Nullable Address source();

  /** Returns the server's address, or null if it is unknown. */
  @Nullable Address destination();

  /** Returns the name of the user that the container has authenticated, or null. */
  @Nullable String userName();

  /** An IP address and a port. */
  record Address(String ip, int port) {}
}
