package dev.regate.authz;

import dev.regate.Prediction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A table that shows which callers may reach which of an application's routes, under one version of
 * the policy. The Spring starter builds the table, the console shows it, and a test can assert on
 * it.
 *
 * @param callers the names of the columns: {@link #ANONYMOUS}, and then each role
 */
public record RouteTable(List<String> callers, List<Row> rows) {
  /** The name of the caller who has no verified identity. */
  public static final String ANONYMOUS = "anonymous";

  /**
   * One route, with the predicted answer for each caller.
   *
   * @param method an HTTP method, or {@code *} for a route that accepts every method
   * @param template the route's path template, such as {@code /orders/{id}}
   * @param answers a prediction for each of the table's callers, in the same order
   */
  public record Row(String method, String template, List<Prediction> answers) {
    /** Copies the answers. */
    public Row {
      answers = List.copyOf(answers);
    }

    /** Returns the method and the template, as in {@code GET /orders/{id}}. */
    public String route() {
      return method + " " + template;
    }
  }

  /**
   * Copies the lists.
   *
   * @throws IllegalArgumentException unless each row has one answer for each caller
   */
  public RouteTable {
    callers = List.copyOf(callers);
    rows = List.copyOf(rows);
    for (Row row : rows) {
      if (row.answers().size() != callers.size()) {
        throw new IllegalArgumentException(
            row.route() + " needs one answer for each of " + callers);
      }
    }
  }

  /**
   * Returns a caller's answers by {@link Row#route}, in the order of the rows.
   *
   * @throws IllegalArgumentException if the table has no such caller
   */
  public Map<String, Prediction> answersFor(String caller) {
    int column = callers.indexOf(caller);
    if (column < 0) {
      throw new IllegalArgumentException("the table has no caller " + caller + ", only " + callers);
    }
    Map<String, Prediction> answers = new LinkedHashMap<>();
    rows.forEach(row -> answers.put(row.route(), row.answers().get(column)));
    return Collections.unmodifiableMap(answers);
  }

  /** Returns each route with its callers, grouped by their answer. The layout may change. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    for (Row row : rows) {
      text.append(row.route()).append('\n');
      Map<Prediction, List<String>> byAnswer = new LinkedHashMap<>();
      for (int i = 0; i < callers.size(); i++) {
        byAnswer
            .computeIfAbsent(row.answers().get(i), absent -> new ArrayList<>())
            .add(callers.get(i));
      }
      byAnswer.forEach(
          (answer, names) ->
              text.append("  ")
                  .append(String.join(", ", names))
                  .append(": ")
                  .append(answer)
                  .append('\n'));
    }
    return text.toString();
  }
}
