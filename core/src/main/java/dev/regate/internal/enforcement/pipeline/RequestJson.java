package dev.regate.internal.enforcement.pipeline;

import dev.regate.authz.Request;
import dev.regate.internal.enforcement.http.ComputedObject;
import dev.regate.internal.enforcement.input.JsonPointer;
import dev.regate.internal.enforcement.input.PartialInput;
import dev.regate.internal.enforcement.log.DirectJson;
import dev.regate.internal.language.builtin.address.IpAddresses;
import dev.regate.internal.language.value.InputInterruption;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.Quoting;
import dev.regate.internal.language.value.RegoValue;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes the captured input of an adapter's request for the log, without building its attributes.
 * It must say what {@link AttributesInput} and {@link RouteInput} do, which {@code DirectEventTest}
 * checks.
 */
record RequestJson(RequestInput input, ComputedObject fields, CopiedRequest request)
    implements DirectJson.Source {
  private static final Set<String> KEYS =
      Set.of(
          "attributes",
          "destination",
          "source",
          "address",
          "socketaddress",
          "portvalue",
          "principal",
          "request",
          "http",
          "headers",
          ":authority",
          ":method",
          ":path",
          ":scheme",
          "host",
          "method",
          "path",
          "protocol",
          "scheme",
          "size",
          "time",
          "nanos",
          "seconds",
          "identity",
          "parsed_body",
          "parsed_path",
          "parsed_query",
          "route",
          "template",
          "variables",
          "source_principal",
          "truncated_body",
          "version",
          "encoding",
          "ext_authz");
  private static final JsonPointer INPUT = JsonPointer.of("input");
  private static final String VERSION = ",\"version\":" + RequestInput.VERSION.toJson();
  private static final List<String> USUAL = afterAttributes(RequestInput.FIELDS);
  private static final List<String> USUAL_WITH_ROUTE =
      afterAttributes(RequestInput.FIELDS_WITH_ROUTE);

  private static List<String> afterAttributes(List<String> names) {
    return names.stream().sorted().skip(1).toList();
  }

  @Override
  public void writeTo(DirectJson json) {
    json.fixedKeys(KEYS);
    attributes(json);
    // Gaps are listed in the order of the input's names, and fields in that of the alphabet.
    RegoValue query = read("parsed_query", json);
    RegoValue body =
        request.hasMessages() ? ifRead("parsed_body", json) : read("parsed_body", json);
    RouteInput route = input.route();
    if (route != null && !route.isLookedUp()) {
      json.unread("/input/route/template");
      json.unread("/input/route/variables");
    }
    for (String name : sortedNames(route == null ? USUAL : USUAL_WITH_ROUTE, json)) {
      switch (name) {
        case "identity" -> field(",\"identity\":", fields.get(name), json);
        case "parsed_body" -> field(",\"parsed_body\":", body, json);
        case "parsed_path" -> field(",\"parsed_path\":", input.path().segments(), json);
        case "parsed_query" -> field(",\"parsed_query\":", query, json);
        case "source_principal" -> field(",\"source_principal\":", input.principal(), json);
        case "truncated_body" -> json.syntax(",\"truncated_body\":false");
        case "version" -> json.syntax(VERSION);
        default -> {
          if (route != null && name.equals(RouteInput.NAME)) {
            route(route, json);
          } else {
            json.syntax(",").key(name).value(resolved(Objects.requireNonNull(fields.get(name))));
          }
        }
      }
    }
    json.syntax("}");
  }

  /** Returns the usual names, with those of the added fields that have been read among them. */
  private List<String> sortedNames(List<String> usual, DirectJson json) {
    List<String> all = fields.names();
    int firstAdded = usual.size() + 1;
    if (all.size() == firstAdded) {
      return usual;
    }
    List<String> names = new ArrayList<>(usual);
    for (int i = firstAdded; i < all.size(); i++) {
      String name = all.get(i);
      if (all.indexOf(name) < i || !sortsAfter("attributes", name)) {
        json.giveUp();
      } else if (ifRead(name, json) != null) {
        names.add(name);
      }
    }
    names.sort(null);
    return names;
  }

  /** Beyond ASCII, an object's keys are not in the order of Java's strings. */
  private static boolean sortsAfter(String first, String name) {
    return name.compareTo(first) > 0 && Quoting.isPlainInJson(name);
  }

  private @Nullable RegoValue read(String name, DirectJson json) {
    try {
      return fields.get(name);
    } catch (InputInterruption e) {
      json.unread(INPUT.child(name).pointer());
      return null;
    }
  }

  /** For a field that can no longer be computed, which is cheaper to know than to find out. */
  private @Nullable RegoValue ifRead(String name, DirectJson json) {
    if (fields.isComputed(name)) {
      return fields.get(name);
    }
    json.unread(INPUT.child(name).pointer());
    return null;
  }

  private static void field(String start, @Nullable RegoValue value, DirectJson json) {
    if (value != null) {
      json.syntax(start).value(resolved(value));
    }
  }

  /** A value with gaps stays lazy, and the writer then gives up. */
  private static RegoValue resolved(RegoValue value) {
    if (!(value instanceof LazyObject)) {
      return value;
    }
    PartialInput whole = PartialInput.resolve(value);
    return whole.gaps().isEmpty() ? Objects.requireNonNull(whole.value()) : value;
  }

  private void route(RouteInput route, DirectJson json) {
    if (route.isLookedUp()) {
      field(",\"route\":", fields.get(RouteInput.NAME), json);
    } else {
      json.syntax(",\"route\":{\"path\":").value(route.segments(input.path())).syntax("}");
    }
  }

  private void attributes(DirectJson json) {
    json.syntax("{\"attributes\":{");
    if (request.destination() != null) {
      address(request.destination(), json.syntax("\"destination\":{"));
      json.syntax("},");
    }
    http(json.syntax("\"request\":{\"http\":"));
    Instant time = input.now();
    long seconds = time.getEpochSecond();
    int nanos = time.getNano();
    json.syntax(",\"time\":{");
    if (nanos != 0) {
      json.syntax("\"nanos\":").number(nanos).syntax(",");
    }
    json.syntax("\"seconds\":").number(seconds).syntax("}}");
    RegoValue principal = input.principal();
    if (request.source() != null) {
      address(request.source(), json.syntax(",\"source\":{"));
      field(",\"principal\":", principal, json);
      json.syntax("}");
    } else if (principal != null) {
      json.syntax(",\"source\":{\"principal\":").value(principal).syntax("}");
    }
    json.syntax("}");
  }

  private static void address(Request.Address address, DirectJson json) {
    json.syntax("\"address\":{\"socketAddress\":{\"address\":")
        .string(IpAddresses.canonical(address.ip()))
        .syntax(",\"portValue\":")
        .number(address.port())
        .syntax("}}");
  }

  private void http(DirectJson json) {
    String target = input.target();
    json.syntax("{\"headers\":{\":authority\":").string(request.host());
    json.syntax(",\":method\":").string(request.method());
    json.syntax(",\":path\":").string(target);
    json.syntax(",\":scheme\":").string(request.scheme());
    headers(json);
    json.syntax("},\"host\":").string(request.host());
    json.syntax(",\"method\":").string(request.method());
    json.syntax(",\"path\":").string(target);
    json.syntax(",\"protocol\":").string(AttributesInput.envoyName(request.protocol()));
    json.syntax(",\"scheme\":").string(request.scheme());
    if (request.contentLength() != 0) {
      json.syntax(",\"size\":").number(request.contentLength());
      if (!request.hasMessages()) {
        json.unread("/input/attributes/request/http/body");
      }
    }
    json.syntax("}");
  }

  private void headers(DirectJson json) {
    for (Map.Entry<String, List<String>> header : request.lines().entrySet()) {
      String name = header.getKey();
      List<String> lines = header.getValue();
      if (!sortsAfter(":scheme", name)) {
        json.giveUp();
      } else if (!lines.isEmpty()) {
        json.syntax(",").header(name, HeadersInput.joined(name, lines));
      }
    }
  }
}
