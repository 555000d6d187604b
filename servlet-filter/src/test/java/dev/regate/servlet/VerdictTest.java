package dev.regate.servlet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.testkit.RawRequest;
import dev.regate.testkit.RawResponse;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class VerdictTest extends ContainerFixture {
  private static final String CHANGES_QUERY =
      """
      allow := {
        "allowed": true,
        "query_parameters_to_set": {"tenant": "a b"},
        "query_parameters_to_remove": ["token"],
      }
      """;

  @Test
  void filter_undefinedDecision_returnsABare403() throws Exception {
    WebApp app =
        guardedBy("allow if input.nothing").servlet("/*", (in, out) -> out.getWriter().print("hi"));

    RawResponse response = send(RawRequest.get("/"), app);

    assertThat(response.status()).isEqualTo(403);
    assertThat(response.body()).isEmpty();
  }

  @Test
  void filter_denialObject_setsStatusHeadersAndBody() throws Exception {
    WebApp app =
        guardedBy(
                """
                allow := {"allowed": false, "http_status": 429, "body": "später",
                  "headers": {"set-cookie": ["a=1", "b=2"]}}
                """)
            .servlet("/*", (in, out) -> {});

    RawResponse response = send(RawRequest.get("/"), app);

    assertThat(response.status()).isEqualTo(429);
    assertThat(response.header("set-cookie")).containsExactly("a=1", "b=2");
    assertThat(response.body()).isEqualTo("später");
  }

  @Test
  void filter_headerChanges_showInEveryGetterAndInTheResponse() throws Exception {
    WebApp app =
        guardedBy(
                """
                allow := {
                  "allowed": http.headers["x-user"] == "eve,mallory",
                  "headers": {"X-User": ["ana", "bo"], "x-n": "7",
                    "x-at": "Thu, 01 Jan 1970 00:00:01 GMT"},
                  "request_headers_to_remove": ["X-Secret", "cookie"],
                  "response_headers_to_add": {"set-cookie": ["a=1", "b=2"]},
                }
                """)
            .servlet(
                "/*",
                (in, out) ->
                    out.getWriter()
                        .print(
                            Arrays.asList(
                                in.getHeader("x-USER"),
                                Collections.list(in.getHeaders("x-user")),
                                in.getIntHeader("x-n"),
                                in.getDateHeader("x-at"),
                                in.getHeader("x-secret"),
                                in.getIntHeader("x-secret"),
                                in.getCookies() == null,
                                headerNames(in))));

    RawResponse response =
        send(
            RawRequest.get("/")
                .header("x-user", "eve")
                .header("X-USER", "mallory")
                .header("x-secret", "5")
                .header("Cookie", "s=1"),
            app);

    assertThat(response.body())
        .isEqualTo(
            "[ana, [ana, bo], 7, 1000, null, -1, true, [connection, host, x-at, x-n, x-user]]");
    assertThat(response.header("set-cookie")).containsExactly("a=1", "b=2");
  }

  @Test
  void getCookies_cookieHeaderReplaced_givesThePolicysCookies() throws Exception {
    WebApp app =
        guardedBy("allow := {`allowed`: true, `headers`: {`cookie`: `a=1; b=2`}}")
            .servlet(
                "/*",
                (in, out) -> {
                  for (var cookie : in.getCookies()) {
                    out.getWriter().print(cookie.getName() + cookie.getValue());
                  }
                });

    assertThat(send(RawRequest.get("/").header("Cookie", "s=1"), app).body()).isEqualTo("a1b2");
  }

  @Test
  void filter_queryChanges_showInTheQueryStringAndParameters() throws Exception {
    WebApp app =
        guardedBy(CHANGES_QUERY)
            .servlet(
                "/*", (in, out) -> out.getWriter().print(in.getQueryString() + parameters(in)));

    assertThat(send(RawRequest.get("/?keep=1&t%6Fken=s&tenant=x&tenant=y"), app).body())
        .matches("keep=1&tenant=a(\\+|%20)b\\{keep=\\[1], tenant=\\[a b]}");
  }

  @Test
  void filter_queryChanges_coverFormFieldsOfTheSameNameAndSurviveAForward() throws Exception {
    WebApp app =
        guardedBy(CHANGES_QUERY)
            .servlet("/a", (in, out) -> in.getRequestDispatcher("/b?page=2").forward(in, out))
            .servlet("/b", (in, out) -> out.getWriter().print(parameters(in)));
    RawRequest request =
        RawRequest.post("/a?token=s&tenant=x")
            .header("Content-Type", "application/x-www-form-urlencoded")
            .body("token=f");

    assertThat(send(request, app).body()).isEqualTo("{page=[2], tenant=[a b]}");
  }

  private static List<String> headerNames(HttpServletRequest request) {
    return Collections.list(request.getHeaderNames()).stream()
        .map(name -> name.toLowerCase(Locale.ROOT))
        .sorted()
        .toList();
  }

  private static Map<String, List<String>> parameters(HttpServletRequest request) {
    var all = new TreeMap<String, List<String>>();
    request.getParameterMap().forEach((name, values) -> all.put(name, List.of(values)));
    return all;
  }
}
