package dev.regate.internal.language.compile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.Value;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Where a number finds a string key, and a string an array's element. */
class BaseKeysTest {
  private static final String GROUP =
      """
      {"blocked": {"1": true, "2.0": "g"}, "list": ["a", "b"], "deep": {"1": {"2": "x"}}}
      """;

  // Only a long collection is indexed.
  private static final Value DATA =
      Value.parseJson(
          """
          {"groups": [%1$s%2$s], "named": {"g": %1$s}, "o": {"1": {"2": "x"}}, "ids": [1]}
          """
              .formatted(GROUP, ", {}".repeat(20)));

  @ParameterizedTest
  @CsvFileSource(resources = "base-keys.txt", delimiterString = " ¦ ", quoteCharacter = '§')
  void lookup_atEachLevel_findsWhatOpaFinds(String rules, String expected) {
    for (Optimization level : Compiling.LEVELS) {
      CompiledQuery query = Compiling.p(rules, DATA, level);

      assertThat(Compiling.answer(query, "{'id': 1}")).as("%s", level).isEqualTo(expected);
    }
  }
}
