package dev.regate.junit;

import dev.regate.Prediction;
import dev.regate.authz.RouteTable;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Assertions;

/** Assertions on a {@link RouteTable}, which catch a route that is opened by accident. */
public final class RouteAssertions {
  private RouteAssertions() {}

  /**
   * Asserts that exactly these routes are open to a caller. A route counts as open unless it is
   * certain to be denied.
   *
   * @param caller {@link RouteTable#ANONYMOUS}, or a role of the table
   * @param routes the routes that should be open, each written as in {@code GET /orders/{id}}
   * @throws IllegalArgumentException if the table has no such caller
   */
  public static void assertOpenRoutes(RouteTable table, String caller, String... routes) {
    Map<String, Prediction> answers = table.answersFor(caller);
    Set<String> expected = new LinkedHashSet<>(List.of(routes));
    List<String> faults = new ArrayList<>();
    answers.forEach(
        (route, answer) -> {
          boolean isOpen = answer.kind() != Prediction.Kind.DENIED;
          if (expected.remove(route) != isOpen) {
            faults.add(
                route
                    + (isOpen
                        ? " is not listed, but may be open: " + answer
                        : " is listed, but is denied"));
          }
        });
    expected.forEach(
        route -> faults.add(route + " is listed, but the application has no such route"));
    if (!faults.isEmpty()) {
      Assertions.fail(
          "The routes that are open to "
              + caller
              + " differ from those that the test lists:\n  "
              + String.join("\n  ", faults));
    }
  }
}
