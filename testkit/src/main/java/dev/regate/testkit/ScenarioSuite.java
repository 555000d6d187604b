package dev.regate.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.regate.authz.Authorizer;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.DynamicTest;

/** Puts the recorded requests through an adapter, one named test a request. */
public final class ScenarioSuite {
  private ScenarioSuite() {}

  /** What the application behind an adapter received. Header names are in lower case. */
  public record Received(Map<String, List<String>> headers, @Nullable String query, String body) {}

  /** The adapter under test. */
  @FunctionalInterface
  public interface Adapter {
    /** Sends a request to a guarded application, which reports what it receives and answers 200. */
    RawResponse send(Authorizer authorizer, RawRequest request, Consumer<Received> application)
        throws Exception;
  }

  /** Returns the tests, for a {@code @TestFactory}. */
  public static List<DynamicTest> tests(Adapter adapter) throws IOException {
    var tests = new ArrayList<DynamicTest>();
    for (Scenario scenario : Scenario.having("requests")) {
      for (JsonNode request : scenario.recording().path("requests")) {
        String name = scenario.name() + ": " + request.path("name").asText();
        tests.add(DynamicTest.dynamicTest(name, () -> run(adapter, scenario, request)));
      }
    }
    return tests;
  }

  private static void run(Adapter adapter, Scenario scenario, JsonNode recorded) throws Exception {
    assumeFalse(scenario.name().equals("spiffe-peers"), "client certificates are not read yet");
    String decision = scenario.recording().path("decision").asText();
    var authorizer = Authorizer.builder(scenario.engine().build()).decision(decision).build();
    var request = RawRequest.of(recorded.path("method").asText(), recorded.path("path").asText());
    recorded
        .path("headers")
        .properties()
        .forEach(h -> request.header(h.getKey(), h.getValue().asText()));
    if (recorded.has("body")) {
      request.body(recorded.path("body").asText());
    }
    var received = new CopyOnWriteArrayList<Received>();
    RawResponse response = adapter.send(authorizer, request, received::add);

    JsonNode expect = recorded.path("expect");
    boolean allowed = expect.path("allowed").asBoolean();
    assertThat(response.status())
        .as("status of %s", recorded)
        .isEqualTo(allowed ? 200 : expect.path("status").asInt());
    assertThat(received).as("calls of the application").hasSize(allowed ? 1 : 0);
    pairs(expect.path("response_headers"))
        .forEach((name, values) -> assertThat(response.header(name)).as(name).isEqualTo(values));
    if (allowed) {
      checkReceived(received.get(0), recorded, expect);
    } else {
      assertThat(response.body()).isEqualTo(expect.path("body").asText());
    }
  }

  private static void checkReceived(Received received, JsonNode recorded, JsonNode expect) {
    assertThat(received.body()).isEqualTo(recorded.path("body").asText());
    assertThat(received.headers()).containsAllEntriesOf(pairs(expect.path("request_headers_set")));
    expect
        .path("request_headers_removed")
        .forEach(name -> assertThat(received.headers()).doesNotContainKey(name.asText()));

    String[] target = recorded.path("path").asText().split("\\?", 2);
    Map<String, List<String>> query = parameters(target.length == 2 ? target[1] : null);
    expect.path("query_removed").forEach(name -> query.remove(name.asText()));
    query.putAll(pairs(expect.path("query_set")));
    assertThat(parameters(received.query())).isEqualTo(query);
  }

  private static Map<String, List<String>> pairs(JsonNode pairs) {
    var values = new HashMap<String, List<String>>();
    pairs.forEach(
        pair ->
            values
                .computeIfAbsent(pair.path(0).asText(), name -> new ArrayList<>())
                .add(pair.path(1).asText()));
    return values;
  }

  private static Map<String, List<String>> parameters(@Nullable String query) {
    var values = new HashMap<String, List<String>>();
    if (query != null && !query.isEmpty()) {
      for (String parameter : query.split("&", -1)) {
        String[] pair = parameter.split("=", 2);
        values
            .computeIfAbsent(URLDecoder.decode(pair[0], UTF_8), name -> new ArrayList<>())
            .add(pair.length == 2 ? URLDecoder.decode(pair[1], UTF_8) : "");
      }
    }
    return values;
  }
}
