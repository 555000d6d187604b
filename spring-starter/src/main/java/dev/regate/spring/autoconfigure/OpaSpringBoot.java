package dev.regate.spring.autoconfigure;

import dev.regate.Value;
import dev.regate.authz.Authorizer;
import dev.regate.authz.Request;
import dev.regate.spring.internal.Callers;
import dev.regate.spring.internal.SecuredRequest;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.web.authentication.WebAuthenticationDetails;

/** The input and the decision that open-policy-agent/opa-springboot documents. */
final class OpaSpringBoot {
  private OpaSpringBoot() {}

  static void apply(Authorizer.Builder authorizer) {
    authorizer
        .reshapeInput(OpaSpringBoot::input)
        .reshapeDecision(answer -> answer.field("decision").filter(Value::isTrue).isPresent());
  }

  private static Map<String, Object> input(Request request, Value usual) {
    if (!(request instanceof SecuredRequest secured)) {
      throw new IllegalStateException(
          "regate.preset=opa-springboot works only for requests that"
              + " Spring Security passes to Regate's AuthorizationManager");
    }
    Map<String, String> headers = new HashMap<>();
    for (String name : request.headerNames()) {
      String lower = name.toLowerCase(Locale.ROOT);
      headers.put(lower, String.join(",", request.headers(lower)));
    }
    Map<String, Object> context = new HashMap<>(Map.of("type", "http"));
    Request.Address source = request.source();
    if (source != null) {
      context.putAll(
          Map.of("host", source.ip(), "ip", source.ip(), "port", String.valueOf(source.port())));
    }
    usual.field("context_data").ifPresent(data -> context.put("data", data));
    return Map.of(
        "resource", Map.of("type", "endpoint", "id", path(secured, usual)),
        "action",
            Map.of("name", request.method(), "protocol", request.protocol(), "headers", headers),
        "context", context,
        "subject", subject(secured));
  }

  /** The servlet path: decoded, and without the context path. */
  private static String path(SecuredRequest request, Value usual) {
    long skipped =
        Objects.toString(request.contextPath(), "").chars().filter(c -> c == '/').count();
    return usual.field("parsed_path").orElseThrow().asList().stream()
        .skip(skipped)
        .map(Value::asString)
        .collect(Collectors.joining("/", "/", ""));
  }

  private static Map<String, Object> subject(SecuredRequest request) {
    Map<String, Object> subject = new HashMap<>(Map.of("type", "java_authentication"));
    Authentication user = request.authentication();
    if (user == null || !user.isAuthenticated()) {
      return subject;
    }
    List<Map<String, String>> authorities =
        Callers.authorities(user).stream().map(name -> Map.of("authority", name)).toList();
    subject.put("authorities", authorities);
    var caller = request.caller();
    Map<String, ?> claims = caller == null ? null : caller.claims().orElse(null);
    // Not the principal's whole JSON form, which holds a password hash or a token.
    if (caller != null && claims != null) {
      subject.put("id", Map.of("subject", caller.name(), "claims", claims));
    } else if (user.getPrincipal() instanceof UserDetails details) {
      subject.put("id", Map.of("username", details.getUsername(), "authorities", authorities));
    } else {
      subject.put("id", user.getName());
    }
    if (user.getDetails() instanceof WebAuthenticationDetails web) {
      subject.put("details", Map.of("remoteAddress", web.getRemoteAddress()));
    }
    return subject;
  }
}
