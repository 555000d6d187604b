package dev.regate.junit;

import static dev.regate.junit.RouteAssertions.assertOpenRoutes;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.regate.Prediction;
import dev.regate.authz.RouteTable;
import java.util.List;
import org.junit.jupiter.api.Test;

class RouteAssertionsTest {
  private static final RouteTable TABLE =
      new RouteTable(
          List.of(RouteTable.ANONYMOUS),
          List.of(
              new RouteTable.Row("GET", "/admin", List.of(Prediction.DENIED)),
              new RouteTable.Row("GET", "/hello", List.of(Prediction.ALLOWED)),
              new RouteTable.Row(
                  "PUT", "/orders/{id}", List.of(Prediction.dependsOn(List.of("data.orders"))))));

  @Test
  void assertOpenRoutes_allThatAreNotDenied_passes() {
    assertThatCode(() -> assertOpenRoutes(TABLE, "anonymous", "PUT /orders/{id}", "GET /hello"))
        .doesNotThrowAnyException();
  }

  @Test
  void assertOpenRoutes_otherRoutes_namesEachDifference() {
    assertThatThrownBy(() -> assertOpenRoutes(TABLE, "anonymous", "GET /admin", "GET /helo"))
        .isInstanceOf(AssertionError.class)
        .hasMessage(
            """
            The routes that are open to anonymous differ from those that the test lists:
              GET /admin is listed, but is denied
              GET /hello is not listed, but may be open: allowed
              PUT /orders/{id} is not listed, but may be open: depends on data.orders
              GET /helo is listed, but the application has no such route""");
  }

  @Test
  void assertOpenRoutes_unknownCaller_neverPasses() {
    assertThatThrownBy(() -> assertOpenRoutes(TABLE, "STAF"))
        .hasMessage("the table has no caller STAF, only [anonymous]");
  }
}
