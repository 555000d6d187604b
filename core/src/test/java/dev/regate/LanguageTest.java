package dev.regate;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Each row holds rules, with ¶ for a line break, and what {@code data.t.p} is under them. */
class LanguageTest {
  @ParameterizedTest(name = "{0}")
  @CsvFileSource(resources = "language.txt", delimiterString = "=>", quoteCharacter = '\'')
  void rules_evaluated_giveOpasAnswer(String rules, String expected) {
    assertThat(answer("package t\n" + rules.replace('¶', '\n'))).isEqualTo(expected);
  }

  private static String answer(String module) {
    Outcome outcome;
    try {
      outcome =
          PolicyEngine.builder()
              .module("t.rego", module)
              .data(Value.parseJson("{\"xs\": [1, 2, 3], \"t\": {\"base\": 7}}"))
              .build()
              .query("t/p")
              .evaluateJson("{\"user\": \"ana\", \"roles\": [\"a\", \"b\"], \"no\": false}");
    } catch (PolicyException e) {
      return e.problems().get(0).code().id();
    }
    if (outcome instanceof Outcome.Failed failed) {
      return failed.problem().code().id();
    }
    return outcome instanceof Outcome.Defined defined ? defined.value().toJson() : "undefined";
  }
}
