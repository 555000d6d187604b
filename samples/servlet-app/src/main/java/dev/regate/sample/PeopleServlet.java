package dev.regate.sample;

import dev.regate.Value;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** Lists people, and adds one on a POST to {@code /people}. It does no authorization of its own. */
final class PeopleServlet extends HttpServlet {
  private static final int MAX_BODY_BYTES = 1 << 16;

  private final List<Value> people =
      new CopyOnWriteArrayList<>(List.of(Value.of(Map.of("name", "Ana"))));

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    if (request.getMethod().equals("POST") && "/people".equals(request.getPathInfo())) {
      try {
        people.add(
            Value.parseJson(
                new String(
                    request.getInputStream().readNBytes(MAX_BODY_BYTES), StandardCharsets.UTF_8)));
      } catch (IllegalArgumentException e) {
        response.sendError(
            HttpServletResponse.SC_BAD_REQUEST, "The body must be JSON of at most 64 KiB");
        return;
      }
    }
    response.setContentType("application/json;charset=UTF-8");
    response.getWriter().println(Value.of(people).toJson());
  }
}
