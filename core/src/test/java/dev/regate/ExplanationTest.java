package dev.regate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ExplanationTest {
  private static Explanation explain(String rules, String input) {
    return PolicyEngine.builder()
        .module("t.rego", "package t\n" + rules)
        .build()
        .query("t/p")
        .explain(Value.parseJson(input));
  }

  @Test
  void explain_denied_listsEachRuleWithItsFailedLineAndValues() {
    Explanation explanation =
        explain(
            """
        default p := false
        p if {
          input.method == "GET"
          count(input.roles) > 1
        }
        p if admin
        admin if input.user.name == "ana"
        """,
            "{\"method\": \"GET\", \"roles\": [\"a\"]}");

    assertThat(explanation.toString())
        .isEqualTo(
            """
        Nearest rule: data.t.p (t.rego:3) fails at t.rego:5
          | count(input.roles) > 1
          | count(input.roles) is 1

        data.t.p (t.rego:3) fails at t.rego:5
          | count(input.roles) > 1
          | count(input.roles) is 1
        data.t.p (t.rego:7) fails at t.rego:7
          | p if admin
          | data.t.admin is undefined
          data.t.admin (t.rego:8) fails at t.rego:8
            | admin if input.user.name == "ana"
            | input.user.name is undefined
        data.t.p (t.rego:2) holds, and gives false
        The result is false""");
  }

  @Test
  void explain_loop_blamesTheLineThatNoTurnGotPast() {
    Explanation.Candidate candidate =
        explain("p if {\nsome x in input\nx > 1\nx > 5\n}", "[1, 3, 0]").candidates().get(0);

    assertThat(candidate.rule()).isEqualTo("data.t.p");
    assertThat(candidate.file() + ":" + candidate.line()).isEqualTo("t.rego:2");
    Explanation.FailedExpression failure = candidate.failure().orElseThrow();
    assertThat(failure.line()).isEqualTo(5);
    assertThat(failure.text()).isEqualTo("x > 5");
    assertThat(failure.values()).isEqualTo(Map.of("x", Optional.of(Value.of(3))));
  }

  @Test
  void explain_every_showsTheCounterexample() {
    Explanation explanation =
        explain(
            "p if {\nevery x in input {\nx.n > 0\n}\n}", "[{\"n\": 1}, {\"n\": -4}, {\"n\": 2}]");

    assertThat(explanation.toString()).contains("fails at t.rego:4", "x.n is -4");
  }

  @Test
  void explain_functionInALoop_keepsThreeRuns() {
    Explanation explanation = explain("p if f(numbers.range(1, 500)[_])\nf(x) if x < 0", "{}");

    assertThat(explanation.candidates()).hasSize(4);
    assertThat(explanation.outcome()).isEqualTo(new Outcome.Undefined());
  }

  @Test
  void explain_largeValue_isCutShortInTheText() {
    assertThat(explain("p if 0 in numbers.range(1, 5000)", "{}").toString())
        .contains("is [1, 2, 3", "...")
        .hasSizeLessThan(800);
  }
}
