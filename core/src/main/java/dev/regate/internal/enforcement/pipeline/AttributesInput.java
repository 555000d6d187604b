package dev.regate.internal.enforcement.pipeline;

import dev.regate.authz.Request;
import dev.regate.internal.enforcement.http.ComputedObject;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds {@code input.attributes} for an adapter's request, as Envoy would describe it. */
final class AttributesInput {
  private static final List<String> ATTRIBUTES = List.of("request", "source", "destination");
  private static final List<String> REQUEST = List.of("http", "time");
  private static final List<String> HTTP =
      List.of("method", "headers", "path", "host", "scheme", "protocol", "size", "body");

  private AttributesInput() {}

  static RegoValue of(RequestInput input) {
    return ComputedObject.lasting(ATTRIBUTES, name -> attribute(input, name));
  }

  private static @Nullable RegoValue attribute(RequestInput input, String name) {
    return switch (name) {
      case "request" -> ComputedObject.lasting(REQUEST, field -> requestField(input, field));
      case "source" -> PeersInput.toValue(input.request().source(), input.principal());
      case "destination" -> PeersInput.toValue(input.request().destination(), null);
      default -> null;
    };
  }

  private static @Nullable RegoValue requestField(RequestInput input, String name) {
    return switch (name) {
      case "http" -> ComputedObject.lasting(HTTP, field -> httpField(input, field));
      case "time" -> time(input.now());
      default -> null;
    };
  }

  static @Nullable RegoValue httpField(RequestInput input, String name) {
    Request request = input.request();
    return switch (name) {
      case "method" -> RegoString.of(request.method());
      case "path" -> RegoString.of(input.target());
      case "host" -> RegoString.of(request.host());
      case "scheme" -> RegoString.of(request.scheme());
      case "protocol" -> RegoString.of(envoyName(request.protocol()));
      case "headers" -> new HeadersInput(input);
      // OPA-Envoy leaves out an attribute that is zero or empty.
      case "size" -> request.contentLength() == 0 ? null : RegoNumber.of(request.contentLength());
      case "body" -> input.bodyText();
      default -> null;
    };
  }

  private static RegoValue time(Instant now) {
    ObjectBuilder time = RegoObject.builder().put("seconds", RegoNumber.of(now.getEpochSecond()));
    return (now.getNano() == 0 ? time : time.put("nanos", RegoNumber.of(now.getNano()))).build();
  }

  static String envoyName(String protocol) {
    return switch (protocol) {
      case "HTTP/2.0" -> "HTTP/2";
      case "HTTP/3.0" -> "HTTP/3";
      default -> protocol;
    };
  }
}
