package dev.regate.spi;

import dev.regate.Value;
import dev.regate.filter.ColumnType;
import dev.regate.filter.Condition;
import dev.regate.filter.FilterException;
import dev.regate.filter.RowFilter;
import dev.regate.filter.Sql;
import dev.regate.filter.SqlDialect;
import dev.regate.internal.language.filter.ColumnTyping;
import dev.regate.internal.language.filter.RowTest;
import dev.regate.internal.language.filter.SqlSyntax;
import dev.regate.internal.language.filter.SqlWriter;
import dev.regate.internal.language.filter.TextForms;
import dev.regate.internal.language.filter.Ucast;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Helps you translate a row filter's {@link Condition} into a query language that {@link RowFilter}
 * does not support, such as JPA criteria. Call {@link #typed} first, and translate its result.
 *
 * <p>Some methods take a function that is called with a column's name. The function may throw
 * {@link FilterException} if the column cannot be used.
 */
public final class ConditionTranslation {
  private ConditionTranslation() {}

  /**
   * Rewrites a condition for columns of known types, so that a database selects the same rows as
   * Rego would, although SQL treats NULL differently.
   *
   * <p>In the result, both sides of a comparison have the same type. Only {@code EQ} and {@code NE}
   * compare with null, and {@code Not} appears only around {@code In}, {@code Match} and {@code
   * Exists}. Compare dates and instants chronologically, using the values that {@link #stored}
   * returns.
   *
   * @throws FilterException if the condition contains a value that a database cannot hold
   */
  public static Condition typed(Condition condition, Function<String, ColumnType> types) {
    return new ColumnTyping(types).apply(condition);
  }

  /**
   * Writes a condition as SQL with bind parameters.
   *
   * @param typed a result of {@link #typed}, or a part of such a result. It must not contain an
   *     {@code Exists}.
   * @param columns returns the SQL for a column. It is called for each occurrence of a column, in
   *     the order of the SQL text.
   */
  public static Sql toSql(
      Condition typed,
      SqlDialect dialect,
      Function<String, ColumnType> types,
      UnaryOperator<String> columns) {
    return SqlWriter.write(
        typed,
        new SqlSyntax(dialect),
        types,
        columns,
        relation -> {
          throw new IllegalArgumentException("the condition looks through " + relation);
        });
  }

  /**
   * Writes a condition as UCAST, the JSON format for conditions that OPA's Compile API uses. The
   * condition is not rewritten first. If all rows pass, the result is an empty object.
   *
   * @throws FilterException if the condition contains an {@code Exists}
   * @throws IllegalArgumentException if no row passes, which UCAST cannot express
   */
  public static Value toUcast(Condition condition) {
    Ucast.requireStandard(condition);
    Value ucast = Ucast.of(condition);
    if (ucast == null) {
      throw new IllegalArgumentException("no row passes");
    }
    return ucast;
  }

  /**
   * Converts a string from a result of {@link #typed} to the {@code UUID}, {@code LocalDate} or
   * {@code Instant} that a column of the given type stores.
   */
  public static Comparable<?> stored(ColumnType type, Value text) {
    return Objects.requireNonNull(TextForms.parse(type, text.asString()), "not a typed value");
  }

  /**
   * Tests a condition in memory, given the value of the only column that the condition uses.
   *
   * @throws FilterException if the condition names another column
   */
  public static boolean holds(Condition condition, String column, @Nullable Object value) {
    return RowTest.of(column, value).passes(condition);
  }
}
