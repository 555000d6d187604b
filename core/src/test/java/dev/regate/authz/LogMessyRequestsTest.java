package dev.regate.authz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.PolicyEngine;
import dev.regate.Value;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** A listener makes the log build each event. What it uploads must not depend on that. */
class LogMessyRequestsTest extends LogFixture {
  private static final String SECRET = "s3cret-0123456789";
  private static final String JWT = "eyJhbGciOiJub25lIn0.e30.s3cret";
  private static final String POLICY =
      """
      package envoy.authz
      headers := input.attributes.request.http.headers
      allow.allowed := true
      allow.headers["x-copy"] := headers[headers["x-echo"]]
      allow.headers["x-last"] := regex.replace(headers[headers["x-tail"]], `.*[ =]`, "")
      allow.response_headers_to_add["Set-Cookie"] := "id=s3cret" if headers["x-login"]
      allow.headers["x-body"] := json.marshal(count(input.parsed_body)) if headers["content-type"]
      allow.headers["x-route"] := input.route.template if headers["x-route"]
      """;

  private final List<String> readAfterRecycling = new CopyOnWriteArrayList<>();

  private static List<FakeRequest> requests() {
    String login = Base64.getEncoder().encodeToString(("ana:" + SECRET).getBytes(UTF_8));
    return List.of(
        bearer("/"),
        bearer("/a?copy=" + SECRET),
        bearer("/").header("x-" + SECRET, "1"),
        bearer("/").header("x-echo", "authorization"),
        bearer("/").header("x-tail", "authorization"),
        bearer("/").extra(Map.of("note", List.of("<" + SECRET + ">"))),
        bearer("/shop/orders/7").under("/shop"),
        bearer("/shop/orders/7").under("/shop").header("x-route", "1"),
        bearer("/").header("x-large", "\"é".repeat(40_000)),
        bearer("/").header("x-odd", "\u0000\n\\\u2028\uD83D", "\uDC80\uD83D\uDE00"),
        bearer("/").header("ünï", "1").header("0", "").header("x-none"),
        bearer("/?%zz&=&&a"),
        bearer("/").messages().chunked(),
        FakeRequest.to("/?a=1&Access%5FToken=" + SECRET),
        FakeRequest.to("/?pässword=" + SECRET),
        FakeRequest.to("/?P%C3%84SSWORD=" + SECRET),
        FakeRequest.to("/?t=" + JWT),
        FakeRequest.to("/").header("referer", "https://shop.test/#access_token=" + SECRET),
        FakeRequest.to("/").header("x-key", SECRET),
        FakeRequest.to("/").header("x-login", "1"),
        FakeRequest.to("/").header("authorization", "Basic " + login).header("x-note", SECRET),
        FakeRequest.to("/").header("cookie", "a=1", "id=\"" + SECRET + "\"").header("x-id", SECRET),
        FakeRequest.to("/").header("cookie", "a=1", "id=" + SECRET).header("x-tail", "cookie"),
        FakeRequest.to("/").header("x-key", "s3cret-é\"<").header("x-note", "(s3cret-é\"<)"),
        FakeRequest.to("/").header("x-key", "s3cret\uD83D").header("x-note", "s3cret\uD83D\uDE00"),
        FakeRequest.to("/").caller(Caller.of(JWT, List.of("read"))),
        FakeRequest.post("application/json", "{\"a\": [1.50, 1e400, \"\\ud83d\", null]}"),
        FakeRequest.post("application/json", "{\"a\": {\"Cookie\": \"" + SECRET + "\"}}"),
        FakeRequest.post("application/json", "[{\"name\": \"X-Key\", \"value\": \"s3cret\"}]"),
        FakeRequest.post("application/x-www-form-urlencoded", "access_token=" + SECRET));
  }

  private static FakeRequest bearer(String target) {
    return FakeRequest.to(target).header("authorization", "Bearer " + SECRET);
  }

  @Test
  void upload_withAndWithoutAListener_givesTheSameEventsWithoutSecrets() {
    PolicyEngine engine =
        closing(
            PolicyEngine.builder()
                .clock(clock)
                .opaConfig(Map.of("services", collector.services()))
                .module("p.rego", POLICY)
                .build());
    List<String> built = uploaded(Authorizer.builder(engine).decisionListener(heard::add));
    List<String> direct = uploaded(Authorizer.builder(engine));

    assertThat(direct)
        .hasSize(2 * requests().size())
        .zipSatisfy(built, (event, expected) -> assertThat(event).isEqualTo(expected))
        .allMatch(event -> event.contains("input=") && event.contains("result="))
        .noneMatch(event -> event.contains("s3cret"));
    assertThat(readAfterRecycling).isEmpty();
  }

  private List<String> uploaded(Authorizer.Builder builder) {
    collector.events.clear();
    try (Authorizer authorizer =
        builder
            .decisionLog(
                log ->
                    log.uploadTo("acme")
                        .redact("X-Key", "pässword")
                        .closeTimeout(Duration.ofMinutes(1)))
            .build()) {
      for (FakeRequest request : requests()) {
        checkAndRecycle(authorizer, request);
        // It would show whatever the previous event has left in the log's buffer.
        checkAndRecycle(authorizer, FakeRequest.to("/"));
      }
    }
    return collector.events.stream().map(LogMessyRequestsTest::withoutIdAndTimers).toList();
  }

  private void checkAndRecycle(Authorizer authorizer, FakeRequest request) {
    AtomicBoolean recycled = new AtomicBoolean();
    Thread owner = Thread.currentThread();
    Request watched =
        (Request)
            Proxy.newProxyInstance(
                Request.class.getClassLoader(),
                new Class<?>[] {Request.class},
                (proxy, method, arguments) -> {
                  if (recycled.get() || !Thread.currentThread().equals(owner)) {
                    readAfterRecycling.add(method.getName());
                  }
                  return method.invoke(request, arguments);
                });
    authorizer.authorize(watched, request);
    recycled.set(true);
  }

  private static String withoutIdAndTimers(Value event) {
    Map<String, Value> fields = new TreeMap<>(event.asMap());
    fields.keySet().removeAll(List.of("decision_id", "metrics"));
    return fields.toString();
  }
}
