package dev.regate.cli.serve.envoy;

import com.google.protobuf.ByteString;
import dev.regate.Value;
import dev.regate.authz.Refusal;
import dev.regate.authz.Request;
import dev.regate.spi.Connections;
import dev.regate.spi.ProxiedRequest;
import io.envoyproxy.envoy.config.core.v3.HeaderValue;
import io.envoyproxy.envoy.service.auth.v3.AttributeContext.HttpRequest;
import io.envoyproxy.envoy.service.auth.v3.CheckRequest;
import io.grpc.Attributes;
import io.grpc.Grpc;
import java.net.InetSocketAddress;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The request that Envoy asks about, without its body. */
final class EnvoyRequest implements ProxiedRequest, Request {
  /** About what a parsed message and its input hold, for each byte on the wire. */
  private static final int WEIGHT_PER_BYTE = 8;

  private final CheckRequest check;
  private final HttpRequest http;
  private final Attributes connection;
  private final boolean parsesBody;
  private final int queryMark;
  private final int bodyBytes;
  private final boolean hasRawBody;
  private final boolean truncated;
  private final @Nullable BodyFormat grpcParser;
  private final @Nullable Fault fault;

  /** A message that could not be read is empty, and comes with the reason. */
  EnvoyRequest(
      CheckRequest whole,
      @Nullable Fault unread,
      ByteString body,
      Attributes connection,
      EnvoySettings settings) {

    this.check = body.isEmpty() ? whole : withoutBody(whole);
    this.http = httpOf(check);
    this.connection = connection;
    this.parsesBody = settings.parsesBody;
    this.queryMark = http.getPath().indexOf('?');
    this.bodyBytes = body.size();
    this.hasRawBody = !httpOf(whole).getRawBody().isEmpty();
    boolean grpc = hasRawBody && GrpcBodies.isGrpc(headers("content-type"));
    this.grpcParser = grpc ? settings.grpcBodies.parser(path()) : null;
    long beyondMessage = grpc ? GrpcBodies.afterFirstMessage(body) : 0;
    List<String> lengths = headers("content-length");
    long declared = lengths.size() == 1 ? length(lengths.get(0)) : -1;
    List<String> partial = headers("x-envoy-auth-partial-body");
    this.truncated =
        partial.contains("true")
            || (lengths.isEmpty() && partial.isEmpty() ? http.getSize() : declared) > bodyBytes
            || beyondMessage < 0
            // The first message of a stream must not pass for all of it.
            || (beyondMessage > 0 && grpcParser != null);
    if (unread != null) {
      this.fault = unread;
    } else if (!lengths.isEmpty() && declared < 0) {
      this.fault = new Fault(Refusal.MALFORMED, "the content-length is not one number");
    } else if (hasRawBody && !httpOf(whole).getBody().isEmpty()) {
      this.fault = new Fault(Refusal.MALFORMED, "the request has both body and raw_body");
    } else {
      this.fault =
          http.getPath().indexOf('#') < 0
              ? null
              : new Fault(Refusal.MALFORMED, "the path has a fragment");
    }
  }

  static ByteString bodyOf(CheckRequest check) {
    HttpRequest http = httpOf(check);
    return http.getBody().isEmpty() ? http.getRawBody() : ByteString.copyFromUtf8(http.getBody());
  }

  private static HttpRequest httpOf(CheckRequest check) {
    return check.getAttributes().getRequest().getHttp();
  }

  private static CheckRequest withoutBody(CheckRequest check) {
    CheckRequest.Builder copy = check.toBuilder();
    copy.getAttributesBuilder().getRequestBuilder().getHttpBuilder().clearBody().clearRawBody();
    return copy.build();
  }

  private static long length(String header) {
    try {
      return Long.parseLong(header);
    } catch (NumberFormatException e) {
      return -1;
    }
  }

  @Override
  public Request request() {
    return this;
  }

  @Override
  public String method() {
    return http.getMethod();
  }

  @Override
  public String path() {
    return queryMark < 0 ? http.getPath() : http.getPath().substring(0, queryMark);
  }

  @Override
  public @Nullable String query() {
    return queryMark < 0 ? null : http.getPath().substring(queryMark + 1);
  }

  @Override
  public String scheme() {
    return http.getScheme();
  }

  @Override
  public String host() {
    return http.getHost();
  }

  @Override
  public String protocol() {
    return http.getProtocol();
  }

  @Override
  public Collection<String> headerNames() {
    return http.getHeadersCount() > 0
        ? http.getHeadersMap().keySet()
        : http.getHeaderMap().getHeadersList().stream()
            .map(HeaderValue::getKey)
            .distinct()
            .toList();
  }

  /** Envoy sends either joined headers or raw lines. Another proxy may keep the client's case. */
  @Override
  public List<String> headers(String name) {
    List<String> lines = new ArrayList<>(1);
    if (http.getHeadersCount() > 0) {
      http.getHeadersMap()
          .forEach(
              (key, value) -> {
                if (key.equalsIgnoreCase(name)) {
                  lines.add(value);
                }
              });
      return lines;
    }
    for (HeaderValue line : http.getHeaderMap().getHeadersList()) {
      if (line.getKey().equalsIgnoreCase(name)) {
        lines.add(line.getValue().isEmpty() ? line.getRawValue().toStringUtf8() : line.getValue());
      }
    }
    return lines;
  }

  @Override
  public long contentLength() {
    return bodyBytes;
  }

  /** Whoever reaches a Unix socket is on this machine, and so counts as loopback. */
  @Override
  public String peerIp() {
    return connection.get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR) instanceof InetSocketAddress tcp
        ? tcp.getAddress().getHostAddress()
        : "127.0.0.1";
  }

  @Override
  public List<X509Certificate> peerCertificates() {
    return Connections.peerCertificates(connection.get(Grpc.TRANSPORT_ATTR_SSL_SESSION));
  }

  @Override
  public @Nullable Fault fault() {
    return fault;
  }

  @Override
  public @Nullable Value attributes(Checked checked) {
    return check.hasAttributes()
        ? new EnvoyAttributes(check.getAttributes(), checked, hasRawBody).toValue()
        : null;
  }

  @Override
  public String principal() {
    return check.getAttributes().getSource().getPrincipal();
  }

  @Override
  public String certificate() {
    return check.getAttributes().getSource().getCertificate();
  }

  @Override
  public boolean parsesBody() {
    return parsesBody;
  }

  @Override
  public boolean isTruncated() {
    return truncated;
  }

  @Override
  public @Nullable BodyFormat bodyFormat() {
    return grpcParser;
  }

  @Override
  public long estimatedBytes() {
    return (long) WEIGHT_PER_BYTE * check.getSerializedSize();
  }
}
