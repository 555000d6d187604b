package dev.regate.grpc;

import dev.regate.authz.Request;
import dev.regate.spi.Connections;
import io.grpc.Attributes;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A call as the HTTP/2 request that carries it. */
final class CallRequest implements Request {
  private final MethodDescriptor<?, ?> method;
  private final String authority;
  private final Attributes transport;
  private final Metadata metadata = new Metadata();

  /** Asked for several times in a decision. Racy but safe: it is immutable. */
  private @Nullable Map<String, ?> extraInput;

  CallRequest(
      MethodDescriptor<?, ?> method,
      @Nullable String authority,
      Attributes transport,
      Metadata metadata) {
    this.method = method;
    this.authority = Objects.requireNonNullElse(authority, "");
    this.transport = transport;
    // Later evaluations must see what was sent, and not what a decision or handler made of it.
    this.metadata.merge(metadata);
  }

  boolean hasOneMessage() {
    return method.getType().clientSendsOneMessage();
  }

  boolean hasOneResponse() {
    return method.getType().serverSendsOneMessage();
  }

  @Override
  public String method() {
    return "POST";
  }

  @Override
  public String path() {
    return "/" + method.getFullMethodName();
  }

  @Override
  public @Nullable String query() {
    return null;
  }

  @Override
  public String scheme() {
    return transport.get(Grpc.TRANSPORT_ATTR_SSL_SESSION) == null ? "http" : "https";
  }

  @Override
  public String host() {
    return authority;
  }

  @Override
  public String protocol() {
    return "HTTP/2";
  }

  @Override
  public Collection<String> headerNames() {
    return metadata.keys();
  }

  @Override
  public List<String> headers(String name) {
    return Headers.read(metadata, name);
  }

  @Override
  public @Nullable Address source() {
    return address(transport.get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR));
  }

  @Override
  public @Nullable Address destination() {
    return address(transport.get(Grpc.TRANSPORT_ATTR_LOCAL_ADDR));
  }

  @Override
  public List<X509Certificate> peerCertificates() {
    return Connections.peerCertificates(transport.get(Grpc.TRANSPORT_ATTR_SSL_SESSION));
  }

  @Override
  public Map<String, ?> extraInput() {
    Map<String, ?> known = extraInput;
    if (known == null) {
      known = Map.of("grpc", namesOf(method));
      extraInput = known;
    }
    return known;
  }

  /** Returns the fields of {@code input.grpc}. */
  static Map<String, String> namesOf(MethodDescriptor<?, ?> method) {
    return Map.of(
        "service", Objects.requireNonNullElse(method.getServiceName(), ""),
        "method",
            Objects.requireNonNullElse(method.getBareMethodName(), method.getFullMethodName()),
        "type", method.getType().name().toLowerCase(Locale.ROOT));
  }

  @Override
  public boolean hasMessages() {
    return true;
  }

  private static @Nullable Address address(@Nullable SocketAddress socket) {
    return socket instanceof InetSocketAddress inet && !inet.isUnresolved()
        ? new Address(inet.getAddress().getHostAddress(), inet.getPort())
        : null;
  }
}
