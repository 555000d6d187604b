package dev.regate.filter;

import java.util.List;

/**
 * An SQL condition for a {@code WHERE} clause, with its bind parameters. You can safely join it to
 * other conditions with {@code AND} or {@code OR}. Do not negate it, because it evaluates to NULL
 * for some of the rows that it rejects.
 *
 * @param text the SQL, with a {@code ?} for each parameter. It contains no value from the policy or
 *     the input.
 * @param parameters the values to bind with {@code PreparedStatement.setObject}. Each is a {@code
 *     String}, {@code Boolean}, {@code Long}, {@code BigDecimal} or {@code Double}. For a column of
 *     UUIDs, dates or instants, it is a {@code UUID} or a {@code java.time} value.
 */
public record Sql(String text, List<Object> parameters) {
  /** Copies the list. */
  public Sql {
    parameters = List.copyOf(parameters);
  }
}
