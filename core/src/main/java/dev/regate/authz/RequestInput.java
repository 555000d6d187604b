package dev.regate.authz;

import dev.regate.internal.http.Bodies;
import dev.regate.internal.http.ComputedObject;
import dev.regate.internal.http.Rejection;
import dev.regate.internal.http.RequestPaths;
import dev.regate.internal.http.UrlEncoded;
import dev.regate.internal.value.InputInterruption;
import dev.regate.internal.value.RegoBoolean;
import dev.regate.internal.value.RegoNumber;
import dev.regate.internal.value.RegoObject;
import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The input of one request, in OPA-Envoy's shape. Each field is built when a policy first reads it.
 */
final class RequestInput {
  /** The policy has reached the body, which is not read yet. */
  static final class BodyNeeded extends InputInterruption {
    BodyNeeded() {
      super("the policy needs the body");
    }
  }

  static final List<String> FIELDS =
      List.of(
          "attributes",
          "parsed_path",
          "parsed_query",
          "parsed_body",
          "truncated_body",
          "version",
          "identity");

  private static final RegoValue VERSION =
      RegoObject.builder()
          .put("encoding", RegoString.of("protojson"))
          .put("ext_authz", RegoString.of("v3"))
          .build();

  private final Request request;
  private final Bodies bodies;
  private final Clock clock;
  private final String path;
  private byte @Nullable [] body;

  RequestInput(Request request, RequestPaths paths, Bodies bodies, Clock clock) {
    this.request = request;
    this.bodies = bodies;
    this.clock = clock;
    this.path = paths.canonical(request.path());
  }

  RegoValue document() {
    return new ComputedObject(FIELDS, this::topField);
  }

  void readBody() {
    bodies.requireReadable(request.contentLength(), request.headers("content-encoding"));
    try {
      body = request.readBody(bodies.maxBytes());
    } catch (IOException e) {
      throw Rejection.malformed("the body cannot be read: " + e.getMessage());
    }
    bodies.requireReadable(body.length, List.of());
  }

  private byte[] body() {
    if (body == null) {
      throw new BodyNeeded();
    }
    return body;
  }

  private @Nullable RegoValue topField(String name) {
    return switch (name) {
      case "attributes" ->
          new ComputedObject(List.of("request", "source", "destination"), this::attribute);
      case "parsed_path" -> RequestPaths.segments(path);
      case "parsed_query" -> UrlEncoded.toValue(Objects.requireNonNullElse(request.query(), ""));
      case "parsed_body" -> bodies.parse(request.headers("content-type"), this::body);
      case "truncated_body" -> RegoBoolean.FALSE;
      case "version" -> VERSION;
      case "identity" ->
          request.userName() == null ? null : only("name", RegoString.of(request.userName()));
      default -> null;
    };
  }

  private @Nullable RegoValue attribute(String name) {
    return switch (name) {
      case "request" -> new ComputedObject(List.of("http", "time"), this::requestField);
      case "source" -> peer(request.source());
      case "destination" -> peer(request.destination());
      default -> null;
    };
  }

  private @Nullable RegoValue requestField(String name) {
    return switch (name) {
      case "http" ->
          new ComputedObject(
              List.of("method", "path", "host", "scheme", "protocol", "headers", "size", "body"),
              this::httpField);
      case "time" -> RegoString.of(clock.instant().toString());
      default -> null;
    };
  }

  private @Nullable RegoValue httpField(String name) {
    return switch (name) {
      case "method" -> RegoString.of(request.method());
      case "path" -> RegoString.of(request.query() == null ? path : path + "?" + request.query());
      case "host" -> RegoString.of(request.host());
      case "scheme" -> RegoString.of(request.scheme());
      case "protocol" -> RegoString.of(request.protocol());
      case "headers" ->
          new ComputedObject(
              () ->
                  Stream.concat(
                          Stream.of(":authority", ":method", ":path", ":scheme"),
                          request.headerNames().stream()
                              .map(header -> header.toLowerCase(Locale.ROOT)))
                      .iterator(),
              this::header);
      // Protobuf's JSON writes a 64-bit number as a string, and leaves out empty fields.
      case "size" ->
          request.contentLength() == 0
              ? null
              : RegoString.of(Long.toString(request.contentLength()));
      case "body" ->
          body().length == 0
              ? null
              : RegoString.of(Bodies.text(request.headers("content-type"), body()));
      default -> null;
    };
  }

  private @Nullable RegoValue header(String name) {
    return switch (name) {
      case ":authority" -> httpField("host");
      case ":method", ":path", ":scheme" -> httpField(name.substring(1));
      default -> {
        List<String> lines =
            name.equals(name.toLowerCase(Locale.ROOT)) ? request.headers(name) : List.of();
        yield lines.isEmpty()
            ? null
            : RegoString.of(String.join(name.equals("cookie") ? "; " : ",", lines));
      }
    };
  }

  private static @Nullable RegoValue peer(Request.@Nullable Address address) {
    return address == null
        ? null
        : only(
            "address",
            only(
                "socketAddress",
                RegoObject.builder()
                    .put("address", RegoString.of(address.ip()))
                    .put("portValue", RegoNumber.of(address.port()))
                    .build()));
  }

  private static RegoValue only(String name, RegoValue value) {
    return RegoObject.builder().put(name, value).build();
  }
}
