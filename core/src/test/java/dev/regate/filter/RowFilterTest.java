package dev.regate.filter;

import static dev.regate.filter.FilterQueryTest.filter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.regate.Value;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The test kit runs the SQL on real databases. */
class RowFilterTest {
  private static final Columns COLUMNS = Columns.builder().text("t.a").number("t.n").build();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          POSTGRESQL | CAST("t"."a" AS text) COLLATE "C" LIKE CAST(? AS text) COLLATE "C" ESCAPE '!' | !%!_[*!!%
          MYSQL | CAST(CONVERT(`t`.`a` USING utf8mb4) AS BINARY) LIKE CAST(CONVERT(? USING utf8mb4) AS BINARY) ESCAPE '!' | !%!_[*!!%
          SQL_SERVER | (CAST([t].[a] AS nvarchar(max))) COLLATE Latin1_General_100_BIN2 LIKE (CAST(? AS nvarchar(max))) COLLATE Latin1_General_100_BIN2 ESCAPE '!' | !%!_![*!!%
          SQLITE | `t`.`a` GLOB ? | %_[[][*]!*
          H2 | REGEXP_LIKE("T"."A", ?, 'c') | \\A\\Q%_[*!\\E
          """)
  void toSql_wildcardsInAValue_stayLiteral(SqlDialect dialect, String text, String pattern) {
    assertThat(filter("include if startswith(input.t.a, \"%_[*!\")").toSql(dialect, COLUMNS))
        .isEqualTo(new Sql(text, List.of(pattern)));
  }

  @Test
  void toUcast_negation_spellsOutNull() {
    assertThat(filter("include if not input.t.n in {1, 2, \"3\"}").toUcast(COLUMNS))
        .contains(
            Value.parseJson(
                """
                {"type": "compound", "operator": "or", "value": [
                  {"type": "compound", "operator": "not", "value": [
                    {"type": "field", "field": "t.n", "operator": "in", "value": [1, 2]}]},
                  {"type": "field", "field": "t.n", "operator": "eq", "value": null}]}
                """));
  }

  @Test
  void toUcast_allOrNone_isAnEmptyObjectOrNothing() {
    assertThat(filter("include := true").toUcast(COLUMNS)).contains(Value.of(Map.of()));
    assertThat(filter("include if input.t.n == \"1\"").toUcast(COLUMNS)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          input.t["b; DROP"] == 1 | "t.b; DROP", which is not among the declared columns [t.a, t.n]
          input.t.a == "a\\u0000" | has a NUL
          input.t.n < 1e2000 | over 1000 digits
          input.t.n == 0.10000000000000000000001 | too exact
          """)
  void toSql_whatTheDatabaseWouldMisread_fails(String line, String message) {
    RowFilter filter = filter("include if " + line);

    assertThatThrownBy(() -> filter.toSql(SqlDialect.SQLITE, COLUMNS))
        .isInstanceOf(FilterException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "t.", "a\"b", "a b", "t.a"})
  void columns_badOrRepeatedName_isRefused(String name) {
    assertThatIllegalArgumentException().isThrownBy(() -> Columns.builder().text("t.a").bool(name));
  }
}
