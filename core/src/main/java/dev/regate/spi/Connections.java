package dev.regate.spi;

import dev.regate.authz.Request;
import dev.regate.internal.enforcement.http.ForwardingHeaders;
import dev.regate.internal.enforcement.identity.trust.RotatingTls;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** Helps an adapter to tell who is at the other end of a connection. */
public final class Connections {
  private Connections() {}

  /**
   * Returns the certificates that the peer of a TLS session presented, for implementing {@link
   * Request#peerCertificates}. The list is empty if the peer presented none.
   *
   * @param session the TLS session, or null if the connection does not use TLS
   */
  public static List<X509Certificate> peerCertificates(@Nullable SSLSession session) {
    try {
      return session == null
          ? List.of()
          : Stream.of(session.getPeerCertificates()).map(X509Certificate.class::cast).toList();
    } catch (SSLPeerUnverifiedException noClientCertificate) {
      return List.of();
    }
  }

  /**
   * Returns whether the server may have taken an address from a header such as {@code
   * X-Forwarded-For} instead of from the socket. A client can forge such an address, so do not
   * return it from {@link Request#peerIp}.
   */
  public static boolean mayBeForwarded(String address, Request request) {
    return ForwardingHeaders.mayName(address, request.headerNames(), request::headers);
  }

  /**
   * Creates a TLS context for a server from PEM files. The files are read again for each
   * connection, because certificates in a service mesh last only for hours. If the files become
   * unusable, the last usable contents stay in use.
   *
   * @param clientAuthorities the CA certificates that verify clients' certificates, or null for
   *     none
   * @throws IllegalArgumentException if a file is unusable, or the key does not fit the certificate
   */
  public static SSLContext serverTls(Path certificate, Path key, @Nullable Path clientAuthorities) {
    return RotatingTls.of(certificate, key, clientAuthorities);
  }
}
