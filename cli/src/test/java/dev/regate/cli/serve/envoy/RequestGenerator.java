package dev.regate.cli.serve.envoy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.Struct;
import com.google.protobuf.util.JsonFormat;
import dev.regate.Value;
import io.envoyproxy.envoy.config.core.v3.Metadata;
import io.envoyproxy.envoy.service.auth.v3.AttributeContext;
import io.envoyproxy.envoy.service.auth.v3.AttributeContext.HttpRequest;
import io.envoyproxy.envoy.service.auth.v3.AttributeContext.Peer;
import io.envoyproxy.envoy.service.auth.v3.CheckRequest;
import io.grpc.health.v1.HealthCheckRequest;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Makes CheckRequests, and knows where docs/guides/envoy.md says that their input differs from
 * OPA's.
 */
final class RequestGenerator {
  /** A documented difference. */
  enum Trait {
    /** It gets 400. */
    AMBIGUOUS,
    /** Its path has {@code %41}, which a policy sees as {@code A}. */
    ESCAPED,
    /** Its body is truncated in a way that OPA-Envoy does not report. */
    QUIETLY_TRUNCATED,
    /** Its body has lost a character, so it may get 400 where OPA-Envoy is lenient. */
    DAMAGED
  }

  record Generated(CheckRequest request, Set<Trait> traits) {}

  private static final String FORM = "application/x-www-form-urlencoded";

  private final Dice dice;
  private final Set<Trait> traits = new TreeSet<>();

  RequestGenerator(Dice dice) {
    this.dice = dice;
  }

  Generated next() {
    traits.clear();
    AttributeContext.Builder context = AttributeContext.newBuilder();
    dice.maybe(() -> context.setSource(peer()));
    dice.maybe(() -> context.setDestination(peer()));
    dice.times(2, () -> context.putContextExtensions(dice.text(), dice.text()));
    dice.maybe(() -> context.setMetadataContext(metadata()));
    dice.maybe(() -> context.setRouteMetadataContext(metadata()));
    dice.maybe(() -> context.getTlsSessionBuilder().setSni(dice.text()));
    if (!dice.oneIn(20)) {
      context.getRequestBuilder().setHttp(http());
      dice.maybe(
          () ->
              context
                  .getRequestBuilder()
                  .getTimeBuilder()
                  .setSeconds(dice.of(0, 1_800_000_000))
                  .setNanos(dice.of(0, 123_456_000)));
    }
    return new Generated(
        CheckRequest.newBuilder().setAttributes(context).build(), Set.copyOf(traits));
  }

  private Peer.Builder peer() {
    Peer.Builder peer =
        Peer.newBuilder()
            .setPrincipal(dice.of("", "spiffe://mesh.test/ns/a", "CN=ana,O=é"))
            .setService(dice.text())
            .setCertificate(dice.of("", "-----BEGIN%20CERTIFICATE-----%0A"));
    dice.times(2, () -> peer.putLabels(dice.text(), dice.text()));
    switch (dice.below(6)) {
      case 0 ->
          peer.getAddressBuilder().getPipeBuilder().setPath("/run/a").setMode(dice.of(0, 420, -1));
      case 1 ->
          peer.getAddressBuilder()
              .getEnvoyInternalAddressBuilder()
              .setServerListenerName(dice.text());
      case 2 -> peer.clearAddress();
      default ->
          peer.getAddressBuilder()
              .getSocketAddressBuilder()
              .setAddress(dice.of("10.0.0.1", "::ffff:10.0.0.1", "2001:db8::1"))
              .setPortValue(dice.of(0, 443, 65535))
              .setProtocolValue(dice.below(2))
              .setIpv4Compat(dice.oneIn(4));
    }
    return peer;
  }

  private Metadata.Builder metadata() {
    Metadata.Builder metadata = Metadata.newBuilder();
    dice.times(
        2,
        () -> {
          Struct.Builder struct = Struct.newBuilder();
          try {
            JsonFormat.parser().merge(Value.of(dice.object(3)).toJson(), struct);
          } catch (IOException e) {
            throw new AssertionError(e);
          }
          metadata.putFilterMetadata(dice.text(), struct.build());
          dice.maybe(() -> metadata.putTypedFilterMetadata(dice.text(), Any.pack(struct.build())));
        });
    return metadata;
  }

  private HttpRequest.Builder http() {
    HttpRequest.Builder http =
        HttpRequest.newBuilder()
            .setId(dice.text())
            .setMethod(dice.of("GET", "POST", "PROPFIND", ""))
            .setHost(dice.of("shop.test", "SHOP.test:8080", "[::1]", ""))
            .setScheme(dice.of("http", "https", ""))
            .setProtocol(dice.of("HTTP/1.1", "HTTP/2", ""))
            .setSize(dice.of(0, -1));
    dice.times(
        4, () -> http.putHeaders(dice.of("cookie", "authorization", "x-a", "accept"), dice.text()));
    if (dice.oneIn(12)) {
      ByteString frame =
          Checks.grpcFrame(
              0, HealthCheckRequest.newBuilder().setService(dice.text()).build().toByteString());
      return http.setPath(dice.of("/grpc.health.v1.Health/Check", "/grpc.health.v1.Health/Other"))
          .putHeaders(
              "content-type",
              dice.of("application/grpc", "application/grpc+proto", "application/grpc-web"))
          .setRawBody(frame.substring(0, Math.max(5, frame.size() - dice.below(2))));
    }
    http.setPath(path());
    dice.maybe(
        () -> http.putHeaders(":path", http.getPath()).putHeaders(":method", http.getMethod()));
    if (dice.oneIn(10)) {
      return Checks.withRawHeaders(http.putHeaders(":path", "/")).setBody(dice.text());
    }
    return dice.oneIn(4) ? http : withBody(http);
  }

  private String path() {
    StringBuilder path = new StringBuilder();
    dice.times(
        3,
        () ->
            path.append('/')
                .append(
                    dice.of(
                        "a",
                        "v1.2",
                        "caf%C3%A9",
                        "é",
                        "a%20b",
                        "a+b",
                        "a:b@c",
                        "%3F",
                        "%25",
                        "...",
                        "~")));
    if (dice.oneIn(15)) {
      traits.add(Trait.AMBIGUOUS);
      path.append(
          dice.of(
              "//a",
              "/../a",
              "/./a",
              "/a%2Fb",
              "/a;b",
              "/a%5Cb",
              "/%00",
              "/%2e%2e/a",
              "/%zz",
              "/a#b"));
    } else if (dice.oneIn(15)) {
      traits.add(Trait.ESCAPED);
      path.append("/%41");
    }
    return path
        + (path.isEmpty() || dice.oneIn(5) ? "/" : "")
        + (dice.oneIn(2) ? "" : "?" + pairs());
  }

  private String pairs() {
    List<String> pairs = new ArrayList<>();
    dice.times(
        4,
        () ->
            pairs.add(
                dice.of("a", "b", "a+b", "%C3%A9", "")
                    + dice.of(
                        "", "=", "=a=b", "=?/", "=" + URLEncoder.encode(dice.text(), UTF_8))));
    return String.join("&", pairs);
  }

  private HttpRequest.Builder withBody(HttpRequest.Builder http) {
    String type =
        dice.of(
            "application/json",
            "application/json; charset=utf-8",
            FORM,
            "multipart/form-data; boundary=b",
            "text/plain");
    String whole =
        type.equals(FORM)
            ? pairs()
            : type.startsWith("multipart") ? parts() : Value.of(List.of(dice.object(3))).toJson();
    int length = whole.getBytes(UTF_8).length;
    int[] characters = whole.codePoints().toArray();
    int cut = dice.below(Math.max(1, characters.length));
    String body = whole;
    http.putHeaders("content-type", type);
    if (length > 0 && dice.oneIn(4)) {
      body = new String(characters, 0, cut);
      boolean chunked = dice.oneIn(3);
      http.putHeaders(
          chunked ? "x-envoy-auth-partial-body" : "content-length", chunked ? "true" : "" + length);
      if (chunked || body.isEmpty() || type.equals("text/plain")) {
        traits.add(Trait.QUIETLY_TRUNCATED);
      }
    } else if (cut < whole.stripTrailing().codePoints().count() && dice.oneIn(8)) {
      traits.add(Trait.DAMAGED);
      body =
          new String(characters, 0, cut)
              + new String(characters, cut + 1, characters.length - cut - 1);
    } else {
      dice.maybe(() -> http.putHeaders("content-length", "" + length).setSize(length));
      dice.maybe(() -> http.putHeaders("x-envoy-auth-partial-body", "false"));
    }
    return dice.oneIn(3) ? http.setRawBody(ByteString.copyFromUtf8(body)) : http.setBody(body);
  }

  private String parts() {
    StringBuilder body = new StringBuilder();
    dice.times(
        3,
        () ->
            body.append("--b\r\nContent-Disposition: form-data; name=\"" + dice.of("a", "b") + "\"")
                .append(dice.of("", "; filename=\"f.txt\""))
                .append(
                    dice.oneIn(3)
                        ? "\r\nContent-Type: application/json\r\n\r\n"
                            + Value.of(dice.object(2)).toJson()
                        : "\r\n\r\n" + dice.text())
                .append("\r\n"));
    return body + "--b--\r\n";
  }
}
