package dev.regate.authz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.PolicyEngine;
import dev.regate.Value;
import dev.regate.log.LogOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Without a listener, an event may be written without being built. Every rule must still apply. */
class LogWithoutListenerTest extends LogFixture {
  private static final String HEADERS = "input/attributes/request/http/headers";
  private static final String POINTER = "/" + HEADERS + "/x-pin";

  private PolicyEngine.Builder engine() {
    return PolicyEngine.builder()
        .clock(clock)
        .opaConfig(Map.of("services", collector.services()))
        .module("p.rego", "package envoy.authz\nallow := true");
  }

  private void upload(PolicyEngine.Builder engine, Consumer<LogOptions> options, String target) {
    Policies.verdict(
        Authorizer.builder(closing(engine.build()))
            .decisionLog(
                log -> options.accept(log.uploadTo("acme").closeTimeout(Duration.ofMinutes(1)))),
        FakeRequest.to(target).header("x-pin", "1234").header("authorization", "Bearer s3cret-1"));
  }

  private Authorizer uploadingAtMost(int limit) {
    return closing(
        Authorizer.builder(closing(engine().build()))
            .decisionLog(
                log -> log.uploadTo("acme").uploadBytes(limit).closeTimeout(Duration.ofMinutes(1)))
            .build());
  }

  @Test
  void upload_credentialAndItsCopy_hidesBoth() {
    upload(engine(), log -> {}, "/a");
    upload(engine(), log -> {}, "/a?copy=s3cret-1");

    assertThat(collector.events)
        .map(event -> at(event, HEADERS + "/x-pin") + at(event, "input/parsed_query"))
        .containsExactly("'1234'{}", "'1234'{'copy':['[REDACTED]']}");
    assertThat(collector.events).map(Value::toJson).noneMatch(json -> json.contains("s3cret"));
  }

  @Test
  void upload_maskInAnyPlace_isApplied() {
    String mask = "{\"" + POINTER + "\"}";
    upload(engine().module("m.rego", "package system.log\nmask := " + mask), log -> {}, "/");
    upload(engine().module("m.rego", "package system\nlog.mask := " + mask), log -> {}, "/");
    upload(
        engine().module("m.rego", "package system\nlog := {\"mask\": " + mask + "}"),
        log -> {},
        "/");
    upload(
        engine().data(Map.of("system", Map.of("log", Map.of("mask", Set.of(POINTER))))),
        log -> {},
        "/");
    upload(
        engine().module("m.rego", "package own\nhide := " + mask),
        log -> log.maskDecision("own/hide"),
        "/");

    assertThat(collector.events)
        .hasSize(5)
        .allMatch(event -> at(event, HEADERS + "/x-pin").equals("absent"))
        .allMatch(event -> at(event, "erased").equals("['" + POINTER + "']"));
  }

  @Test
  void upload_dropRule_isApplied() {
    upload(engine().module("d.rego", "package system.log\ndrop := true"), log -> {}, "/");
    upload(
        engine().module("d.rego", "package own\nx := true"), log -> log.dropDecision("own/x"), "/");

    assertThat(collector.events).isEmpty();
  }

  @Test
  void upload_eventsThatCompressWell_fillsBatchesToNearTheLimit() {
    int limit = 4000;
    Authorizer authorizer = uploadingAtMost(limit);
    for (int i = 0; i < 600; i++) {
      authorizer.check(FakeRequest.to("/people"));
    }
    authorizer.close();

    assertThat(collector.events).hasSize(600);
    assertThat(collector.uploads)
        .allMatch(upload -> upload.bytes() <= limit)
        .anyMatch(upload -> upload.bytes() > 0.75 * limit);
  }

  @Test
  void upload_eventsSuddenlyStopCompressing_keepsBothLimitsAndTheOrder() {
    int limit = 4000;
    List<Integer> unpacked = new CopyOnWriteArrayList<>();
    collector.judge =
        json -> {
          unpacked.add(json.length());
          return 200;
        };
    Authorizer authorizer = uploadingAtMost(limit);
    Random random = new Random(1);
    List<String> paddings = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      byte[] bytes = new byte[i % 150 < 120 ? 3000 : 600];
      if (i % 150 >= 120) {
        random.nextBytes(bytes);
      }
      String padding = i + HexFormat.of().formatHex(bytes);
      paddings.add("'" + padding + "'");
      authorizer.check(FakeRequest.to("/").header("x-padding", padding));
    }
    authorizer.close();

    assertThat(collector.events)
        .map(event -> at(event, HEADERS + "/x-padding"))
        .isEqualTo(paddings);
    assertThat(collector.uploads).allMatch(upload -> upload.bytes() <= limit);
    int largestEvent = 7000;
    assertThat(Collections.max(unpacked)).isBetween(30 * limit, 32 * limit + largestEvent);
  }
}
