package dev.regate.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.JsonNode;
import dev.regate.ErrorCode;
import dev.regate.Outcome;
import dev.regate.PolicyEngine;
import dev.regate.PolicyException;
import dev.regate.Problem;
import dev.regate.Value;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class EngineScenarioTest {
  @TestFactory
  List<DynamicTest> evaluate_recordedInput_givesRecordedResult() throws IOException {
    var tests = new ArrayList<DynamicTest>();
    for (Scenario scenario : Scenario.having("evaluations")) {
      for (JsonNode evaluation : scenario.recording().path("evaluations")) {
        tests.add(
            DynamicTest.dynamicTest(
                scenario.name() + ": " + evaluation, () -> check(scenario, evaluation)));
      }
    }
    return tests;
  }

  @Test
  void build_policyWithOr_reportsPlaceAndCause() {
    var builder = PolicyEngine.builder().policies(Scenario.root().resolve("customers-broken"));
    Problem problem = catchThrowableOfType(PolicyException.class, builder::build).problems().get(0);

    assertThat(problem.code()).isEqualTo(ErrorCode.PARSE);
    assertThat(problem.file()).endsWith("policy.rego");
    assertThat(problem.line()).isEqualTo(51);
    assertThat(problem.column()).isEqualTo(32);
    assertThat(problem.message()).containsPattern("\\bor\\b");
  }

  private static void check(Scenario scenario, JsonNode evaluation) {
    Instant now = Instant.EPOCH.plusNanos(evaluation.path("now_ns").asLong());
    PolicyEngine engine = scenario.engine().clock(Clock.fixed(now, ZoneOffset.UTC)).build();
    Outcome outcome =
        engine.query(evaluation.path("decision").asText()).evaluate(evaluation.path("input"));

    // Compared as JSON, because the recording writes a set as an array.
    String expected = Value.of(evaluation.path("result")).toJson();
    assertThat(outcome)
        .isInstanceOfSatisfying(
            Outcome.Defined.class,
            defined -> assertThat(defined.value().toJson()).isEqualTo(expected));
  }
}
