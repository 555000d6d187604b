package dev.regate.authz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.regate.ErrorCode;
import dev.regate.Outcome;
import dev.regate.PolicyEngine;
import dev.regate.log.LogOptions;
import dev.regate.metrics.Statistic;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LogDeliveryTest extends LogFixture {
  private static final int BUFFER = 64 << 10;

  private Decider uploading(Consumer<LogOptions> options) {
    return closing(
        Decider.builder(engine("allow := true", ""))
            .decisionLog(log -> options.accept(log.uploadTo("acme")))
            .build());
  }

  private static List<Decision> decide(Decider decider, int times) {
    DecisionPoint point = decider.point("envoy/authz/allow");
    return IntStream.range(0, times).mapToObj(i -> point.decide(Map.of("n", i))).toList();
  }

  private static List<String> ids(List<Decision> decisions) {
    return decisions.stream().map(Decision::id).toList();
  }

  /** Moves the clock until the log, which reads it on its own thread, uploads. */
  private Collector.Upload uploadAsTimePasses() throws InterruptedException {
    for (int i = 0; i < 400 && collector.uploads.isEmpty(); i++) {
      clock.advance(Duration.ofHours(1));
      Collector.Upload upload =
          collector.uploads.poll(50, java.util.concurrent.TimeUnit.MILLISECONDS);
      if (upload != null) {
        return upload;
      }
    }
    return collector.next();
  }

  @Test
  void upload_fromOpasConfiguration_followsTheClockAndRetries() throws Exception {
    collector.refusals.set(1);
    Map<String, ?> reporting = Map.of("min_delay_seconds", 300, "max_delay_seconds", 600);
    PolicyEngine engine =
        engine(
            "other := false",
            "",
            Map.of(
                "labels", Map.of("app", "shop"),
                "decision_logs", Map.of("partition_name", "p", "reporting", reporting),
                "plugins",
                    Map.of(
                        "envoy_ext_authz_grpc",
                        Map.of("path", "envoy/authz/other", "dry-run", true))));
    Verdict verdict =
        closing(Authorizer.builder(engine).build())
            .check(FakeRequest.to("/"))
            .verdict()
            .orElseThrow();

    assertThat(uploadAsTimePasses().status()).isEqualTo(503);
    assertThat(uploadAsTimePasses())
        .extracting("path", "type", "encoding", "status")
        .containsExactly("/v1/logs/p", "application/json", "gzip", 200);
    assertThat(verdict.isAllowed()).isTrue();
    assertThat(collector.ids()).containsExactly(verdict.id());
    assertThat(at(collector.events.get(0), "result")).isEqualTo("false");
    assertThat(at(collector.events.get(0), "labels/app")).isEqualTo("'shop'");
  }

  @Test
  void close_afterRefusedUploads_deliversEveryEventInBoundedBatches() {
    collector.refusals.set(3);
    Decider decider = uploading(log -> log.uploadBytes(2000).closeTimeout(Duration.ofSeconds(60)));
    List<Decision> made = decide(decider, 500);
    decider.close();

    assertThat(collector.ids()).containsExactlyInAnyOrderElementsOf(ids(made));
    assertThat(collector.uploads).hasSizeGreaterThan(5).allMatch(upload -> upload.bytes() <= 2000);
    assertThat(decider.count(Statistic.LOG_FAILURES)).isEqualTo(3);
    assertThat(decider.count(Statistic.LOG_QUEUED_BYTES)).isZero();
  }

  @Test
  void buffer_withAStuckCollector_staysUnderItsCapAndAccountsForEveryDecision() throws Exception {
    collector.hang();
    Decider decider =
        uploading(log -> log.bufferBytes(BUFFER).closeTimeout(Duration.ofSeconds(60)));
    for (int round = 0; round < 50; round++) {
      assertThat(decide(decider, 100)).allMatch(Decision::isTrue);
      assertThat(decider.count(Statistic.LOG_QUEUED_BYTES)).isBetween(0L, (long) BUFFER);
    }
    collector.resume();
    assertThat(decider.flush()).isTrue();

    assertThat(decider.count(Statistic.LOG_QUEUED)).isZero();
    assertThat(decider.count(Statistic.LOG_DELIVERED)).isEqualTo(collector.events.size());
    assertThat(decider.count(Statistic.LOG_DROPPED))
        .isPositive()
        .isEqualTo(5000 - collector.events.size());
  }

  @Test
  void listener_besideAStuckCollector_missesNothing() throws Exception {
    collector.hang();
    var heardOne = new Semaphore(0);
    Decider decider =
        closing(
            Decider.builder(engine("allow := true", ""))
                .decisionLog(
                    log -> log.uploadTo("acme").bufferBytes(BUFFER).closeTimeout(Duration.ZERO))
                .decisionListener(event -> heardOne.release())
                .build());
    for (int round = 0; round < 300; round++) {
      decide(decider, 10);
      assertThat(heardOne.tryAcquire(10, 20, java.util.concurrent.TimeUnit.SECONDS)).isTrue();
    }
    assertThat(decider.count(Statistic.LOG_DROPPED)).isPositive();
    decider.close();

    assertThat(decider.count(Statistic.LOG_DROPPED)).isEqualTo(3000);
    assertThat(decider.count(Statistic.LOG_QUEUED_BYTES)).isZero();
  }

  @Test
  void denyWhenFull_withAStuckCollector_admitsOnlyWhatItLogs() throws Exception {
    collector.hang();
    Authorizer authorizer =
        closing(
            Authorizer.builder(engine("allow := true", ""))
                .settings(
                    Map.of(
                        "decision-logs.service",
                        "acme",
                        "decision-logs.buffer-bytes",
                        "16384",
                        "decision-logs.deny-when-full",
                        "true",
                        "decision-logs.close-timeout",
                        "60s"))
                .build());
    Map<Integer, List<String>> byStatus =
        Stream.generate(() -> authorizer.check(FakeRequest.to("/")).verdict().orElseThrow())
            .limit(2000)
            .collect(
                Collectors.groupingBy(
                    Verdict::status, Collectors.mapping(Verdict::id, Collectors.toList())));
    collector.resume();
    authorizer.decider().flush();

    assertThat(byStatus).containsOnlyKeys(200, 503);
    assertThat(collector.ids()).containsExactlyInAnyOrderElementsOf(byStatus.get(200));
    assertThat(authorizer.decider().count(Statistic.LOG_DENIED))
        .isEqualTo(byStatus.get(503).size());
    assertThat(decide(authorizer.decider(), 1).get(0).isTrue()).isTrue();
    authorizer.close();
    assertThat(decide(authorizer.decider(), 1).get(0).outcome())
        .isInstanceOfSatisfying(
            Outcome.Failed.class,
            failed -> assertThat(failed.problem().code()).isEqualTo(ErrorCode.NOT_READY));
  }

  @Test
  void event_largerThanTheBuffer_arrivesWithoutContent() {
    Decider decider = uploading(log -> log.bufferBytes(BUFFER));
    decider.point("envoy/authz/allow").decide("x".repeat(BUFFER));
    decider.point("envoy/authz/allow").decide("\1".repeat(BUFFER / 8));
    decider.close();

    assertThat(collector.events)
        .hasSize(2)
        .allMatch(event -> at(event, "erased").equals("['/input','/result']"));
  }

  @Test
  void rateLimit_whileTheClockStands_dropsTheRest() throws Exception {
    Decider decider = uploading(log -> log.maxPerSecond(3));
    String warnings =
        console(
            () -> {
              decide(decider, 10);
              decider.close();
              return decider;
            });

    assertThat(warnings).contains("than decision-logs.max-per-second allows");
    assertThat(collector.events).hasSize(3);
    assertThat(decider.count(Statistic.LOG_DROPPED)).isEqualTo(7);
  }

  @ParameterizedTest
  @CsvSource({
    "decision-logs.consol,true",
    "decision-logs.service,other",
    "decision-logs.buffer-bytes,16383",
    "decision-logs.min-delay,11s",
    "decision-logs.max-per-second,NaN",
    "decision-cache.max-bytes,-1",
    "shadow.polices,x",
    "metrics,yes"
  })
  void setting_unknownOrInvalid_isNamed(String name, String value) {
    var builder = Authorizer.builder(engine("allow := true", ""));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder.settings(Map.of(name, value)))
        .withMessageContaining(name);
  }

  @Test
  void opaKey_unsupported_isNamed() {
    PolicyEngine engine = engine("", "", Map.of("decision_logs", Map.of("plugin", "kafka")));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Decider.builder(engine))
        .withMessageContaining("decision_logs.plugin");
  }
}
