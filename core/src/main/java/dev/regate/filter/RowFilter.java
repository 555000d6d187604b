package dev.regate.filter;

import dev.regate.Value;
import dev.regate.authz.Decision;
import dev.regate.internal.language.filter.ColumnTyping;
import dev.regate.internal.language.filter.RowTest;
import dev.regate.internal.language.filter.SqlSyntax;
import dev.regate.internal.language.filter.SqlWriter;
import dev.regate.internal.language.filter.Ucast;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * The rows that one caller may see, as computed by {@link FilterQuery#filter}. Apply it to a
 * database query with {@link #toSql}, or to objects in memory with {@link #toPredicate}. Every form
 * selects the rows for which the rule would be true. A filter is immutable.
 */
public final class RowFilter {
  private final Decision decision;
  private final Condition condition;
  private final Mask mask;
  private final List<String> unknownNames;

  RowFilter(Decision decision, Condition condition, Mask mask, List<String> unknownNames) {
    this.decision = decision;
    this.condition = condition;
    this.mask = mask;
    this.unknownNames = unknownNames;
  }

  /** Returns the {@code decision_id} under which the filter is logged. */
  public String decisionId() {
    return decision.id();
  }

  /**
   * Returns the condition that rows must satisfy, for translating into another query language. Its
   * comparisons have Rego's meaning, not SQL's.
   */
  public Condition condition() {
    return condition;
  }

  /**
   * Returns the names of the filter's unknowns, which are the parts of the input that stand for a
   * row. The unknown {@code input.customers} has the name {@code customers}.
   */
  public List<String> unknownNames() {
    return unknownNames;
  }

  /**
   * Returns the mask that the {@code mask_rule} in the rule's METADATA produces. If there is no
   * mask rule, the result masks nothing.
   */
  public Mask mask() {
    return mask;
  }

  /**
   * Writes the filter as SQL with bind parameters.
   *
   * @throws FilterException if it uses a column that is not given, or a value that the database
   *     cannot hold
   */
  public Sql toSql(SqlDialect dialect, Columns columns) {
    SqlSyntax syntax = new SqlSyntax(Objects.requireNonNull(dialect, "dialect"));
    return SqlWriter.write(
        typed(columns), syntax, columns::type, name -> columns.sql(name, syntax), columns::rows);
  }

  /**
   * Writes the filter as UCAST, the JSON format for conditions that OPA's Compile API uses. Fields
   * have the names that the policy uses, and every test for null is explicit. If all rows pass, the
   * result is an empty object.
   *
   * @return the condition, or empty if no row passes, which UCAST cannot express
   * @throws FilterException as {@link #toSql} does, and if the filter tests the rows of a to-many
   *     relation
   */
  public Optional<Value> toUcast(Columns columns) {
    Condition typed = typed(columns);
    Ucast.requireStandard(typed);
    return Optional.ofNullable(Ucast.of(typed));
  }

  private Condition typed(Columns columns) {
    return new ColumnTyping(columns::type).apply(condition);
  }

  /**
   * Returns a predicate that tests rows in memory. A row may be anything that {@link Value#of}
   * converts. The predicate throws {@link FilterException} if a row lacks a field that the filter
   * needs.
   *
   * @param table the unknown that a row stands for: {@code customers} for {@code input.customers}
   */
  public Predicate<Object> toPredicate(String table) {
    Objects.requireNonNull(table, "table");
    return row -> RowTest.of(table, row).passes(condition);
  }
}
