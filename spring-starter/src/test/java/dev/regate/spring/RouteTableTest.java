package dev.regate.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.regate.PolicyEngine;
import dev.regate.Prediction;
import dev.regate.authz.Decider;
import dev.regate.authz.RouteTable;
import dev.regate.testkit.RawRequest;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpMethod;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.access.hierarchicalroles.RoleHierarchyImpl;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.WebSecurityCustomizer;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationToken;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.security.web.server.util.matcher.NegatedServerWebExchangeMatcher;
import org.springframework.security.web.server.util.matcher.ServerWebExchangeMatcher;
import org.springframework.security.web.server.util.matcher.ServerWebExchangeMatchers;
import org.springframework.security.web.util.matcher.RequestMatcher;
import org.springframework.util.ClassUtils;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;

/** A token is its subject's name, which is also that caller's one authority. */
class RouteTableTest {
  @RestController
  static class Handlers {
    @GetMapping({
      "/hello",
      "/admin/users",
      "/orders/{id}",
      "/open/files/**",
      "/pages/{name}",
      "/reports"
    })
    String read() {
      return "ok";
    }

    @GetMapping({"/staff", "/custom", "/other/x", "/ignored", "/closed"})
    String readBehindOtherRules() {
      return "ok";
    }

    @DeleteMapping("/orders/{id}")
    String delete() {
      return "ok";
    }

    @RequestMapping("/any")
    String any() {
      return "ok";
    }

    @GetMapping("/guarded")
    @PreAuthorize("hasRole('ADMIN')")
    String guarded() {
      return "ok";
    }

    @Bean
    static RoleHierarchy hierarchy() {
      return RoleHierarchyImpl.fromHierarchy("ROLE_LEAD > ROLE_STAFF");
    }
  }

  private static JwtAuthenticationToken signIn(Jwt jwt) {
    return new JwtAuthenticationToken(jwt, AuthorityUtils.createAuthorityList(jwt.getSubject()));
  }

  /** Returns Boot's matcher for the health endpoint, whose package differs between its lines. */
  private static <T> T health(String stack, Class<T> type) throws ReflectiveOperationException {
    String boot3 =
        "org.springframework.boot.actuate.autoconfigure.security." + stack + ".EndpointRequest";
    String boot4 =
        "org.springframework.boot.security.autoconfigure.actuate.web." + stack + ".EndpointRequest";
    return type.cast(
        Class.forName(ClassUtils.isPresent(boot3, null) ? boot3 : boot4)
            .getMethod("to", String[].class)
            .invoke(null, (Object) new String[] {"health"}));
  }

  @Configuration(proxyBeanMethods = false)
  @EnableAutoConfiguration
  @Import(Handlers.class)
  static class Mvc {
    @Bean
    @Order(1)
    SecurityFilterChain other(HttpSecurity http) throws Exception {
      return http.securityMatcher("/other/**")
          .authorizeHttpRequests(requests -> requests.anyRequest().permitAll())
          .build();
    }

    @Bean
    SecurityFilterChain main(HttpSecurity http, RegateAuthorizationManager regate)
        throws Exception {
      RequestMatcher health = health("servlet", RequestMatcher.class);
      return http.oauth2ResourceServer(
              server ->
                  server.jwt(
                      jwt ->
                          jwt.decoder(Apps::decode)
                              .jwtAuthenticationConverter(RouteTableTest::signIn)))
          .authorizeHttpRequests(
              requests -> {
                requests.requestMatchers(health).permitAll();
                requests.requestMatchers("/open/**", "/pages/home").permitAll();
                requests.requestMatchers(HttpMethod.POST, "/any").permitAll();
                requests.requestMatchers("/staff").hasRole("AUDITOR");
                requests.requestMatchers("/closed").denyAll();
                requests
                    .requestMatchers("/custom")
                    .access((user, request) -> new AuthorizationDecision(true));
                requests.anyRequest().access(regate);
              })
          .build();
    }

    @Bean
    WebSecurityCustomizer ignoring() {
      return web -> web.ignoring().requestMatchers("/ignored");
    }

    @Bean
    org.springframework.web.servlet.function.RouterFunction<?> functions() {
      return org.springframework.web.servlet.function.RouterFunctions.route()
          .path(
              "/fn",
              nested ->
                  nested.GET(
                      "/items/{sku}",
                      request ->
                          org.springframework.web.servlet.function.ServerResponse.ok().build()))
          .build();
    }
  }

  @Configuration(proxyBeanMethods = false)
  @EnableAutoConfiguration
  @Import(Handlers.class)
  static class WebFlux {
    @Bean
    @Order(1)
    SecurityWebFilterChain other(ServerHttpSecurity http) {
      return http.securityMatcher(ServerWebExchangeMatchers.pathMatchers("/other/**"))
          .authorizeExchange(exchanges -> exchanges.anyExchange().permitAll())
          .build();
    }

    @Bean
    SecurityWebFilterChain main(ServerHttpSecurity http, RegateReactiveAuthorizationManager regate)
        throws ReflectiveOperationException {
      ServerWebExchangeMatcher health = health("reactive", ServerWebExchangeMatcher.class);
      return http.securityMatcher(
              new NegatedServerWebExchangeMatcher(
                  ServerWebExchangeMatchers.pathMatchers("/ignored")))
          .oauth2ResourceServer(
              server ->
                  server.jwt(
                      jwt ->
                          jwt.jwtDecoder(token -> Mono.just(Apps.decode(token)))
                              .jwtAuthenticationConverter(token -> Mono.just(signIn(token)))))
          .authorizeExchange(
              exchanges -> {
                exchanges.matchers(health).permitAll();
                exchanges.pathMatchers("/open/**", "/pages/home").permitAll();
                exchanges.pathMatchers(HttpMethod.POST, "/any").permitAll();
                exchanges.pathMatchers("/staff").hasRole("AUDITOR");
                exchanges.pathMatchers("/closed").denyAll();
                exchanges
                    .pathMatchers("/custom")
                    .access((user, request) -> Mono.just(new AuthorizationDecision(true)));
                exchanges.anyExchange().access(regate);
              })
          .build();
    }

    @Bean
    RouterFunction<ServerResponse> functions() {
      return RouterFunctions.route()
          .path("/fn", nested -> nested.GET("/items/{sku}", request -> ServerResponse.ok().build()))
          .build();
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"SERVLET", "REACTIVE"})
  void table_ofAnApplicationWithManyRules_isCertainOnlyWhereRequestsAgree(
      WebApplicationType type, @TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("typos.rego"), "package envoy.authz");
    try (var app =
        Apps.start(
            type,
            type == WebApplicationType.SERVLET ? Mvc.class : WebFlux.class,
            "regate.policies=classpath:routes," + folder,
            "regate.strict-input=true",
            "server.servlet.context-path=/shop",
            "spring.webflux.base-path=/shop")) {
      RouteTable table = app.getBean(RegateRoutes.class).table("GUEST");
      assertThat(app.getBean(Apps.Common.class).events).isEmpty();
      assertThat(table.callers())
          .containsExactly(
              "anonymous", "ADMIN", "AUDITOR", "GUEST", "LEAD", "STAFF", "SCOPE_items");
      assertAnswers(
          table,
          """
          anonymous GET /hello: allowed
          anonymous GET /admin/users: denied
          anonymous GET /open/files/**: allowed
          anonymous GET /other/x: allowed
          anonymous GET /ignored: allowed
          anonymous GET /actuator/health: allowed
          anonymous GET /pages/{name}: depends on whether the path is /pages/home
          anonymous GET /custom: depends on a custom security rule
          anonymous GET /guarded: depends on @PreAuthorize
          anonymous GET /reports: denied
          anonymous HEAD /reports: allowed
          anonymous * /any: depends on a CSRF token, the method
          anonymous GET /staff: denied
          anonymous DELETE /orders/{id}: denied
          ADMIN GET /admin/users: allowed
          ADMIN GET /closed: denied
          ADMIN GET /staff: denied
          ADMIN DELETE /orders/{id}: depends on a CSRF token
          AUDITOR GET /staff: allowed
          GUEST GET /orders/{id}: depends on input.identity.name, input.route.variables.id
          LEAD GET /orders/{id}: allowed
          STAFF GET /admin/users: denied
          SCOPE_items GET /fn/items/{sku}: depends on input.route.variables.sku
          STAFF GET /fn/items/{sku}: denied
          """);
      for (String caller : table.callers()) {
        for (var answer : table.answersFor(caller).entrySet()) {
          assertRequestAgrees(Apps.port(app), caller, answer.getKey(), answer.getValue());
        }
      }
      assertMistakesAreRefused(app.getBean(PolicyEngine.class), folder);
    }
  }

  /** The policy names templates that this application lacks, as it would in a sliced test. */
  @Test
  void table_withoutSecurityBehindAProxy_triesEachListedPrefix() throws IOException {
    try (var app =
        Apps.start(
            WebApplicationType.SERVLET,
            PlainMvcTest.App.class,
            Apps.withoutSecurity(),
            "regate.policies=classpath:routes",
            "regate.strict-input=true",
            "org.springframework.boot.test.autoconfigure.web.servlet.WebMvcTestContextBootstrapper=true",
            "regate.console.port=0",
            "regate.forwarded-prefixes=/gateway",
            "server.forward-headers-strategy=framework")) {
      RouteTable table = app.getBean(RegateRoutes.class).table();

      assertThat(table.callers()).containsExactly(RouteTable.ANONYMOUS);
      assertThat(table.answersFor(RouteTable.ANONYMOUS).get("GET /thread")).hasToString("denied");
      assertThat(table.answersFor(RouteTable.ANONYMOUS).get("GET /closed"))
          .hasToString("depends on X-Forwarded-Prefix");
      URI console = app.getBean(Decider.class).consoleAddress().orElseThrow();
      try (var shown = console.resolve("/api/routes").toURL().openStream()) {
        assertThat(shown)
            .asString(StandardCharsets.UTF_8)
            .contains("/closed", "X-Forwarded-Prefix");
      }
    }
  }

  private static void assertMistakesAreRefused(PolicyEngine engine, Path folder)
      throws IOException {
    Files.writeString(
        folder.resolve("typos.rego"),
        """
        package envoy.authz
        allow if input.route.template == "/order/{id}"
        allow if { input.route.template == "/fn/items/{sku}"; input.route.variables.id }
        """);
    assertThatThrownBy(engine::reload)
        .hasMessageContainingAll("2 problems", "did you mean \"/orders/{id}\"", "no field \"id\"");
  }

  private static void assertAnswers(RouteTable table, String expected) {
    List<String> lines = new ArrayList<>();
    for (String caller : table.callers()) {
      table
          .answersFor(caller)
          .forEach((route, answer) -> lines.add(caller + " " + route + ": " + answer));
    }
    assertThat(lines).containsAll(expected.lines().toList());
  }

  private static void assertRequestAgrees(int port, String caller, String route, Prediction answer)
      throws IOException {
    if (answer.kind() == Prediction.Kind.DEPENDS) {
      return;
    }
    String[] parts = route.split(" ", 2);
    RawRequest request =
        RawRequest.of(
            parts[0].replace("*", "GET"), "/shop" + parts[1].replaceAll("\\{.*?}|\\*\\*", "7"));
    if (!caller.equals(RouteTable.ANONYMOUS)) {
      request =
          request.header(
              "authorization", "Bearer " + (caller.contains("_") ? "" : "ROLE_") + caller);
    }
    int status = request.send(port).status();
    assertThat(status == 401 || status == 403)
        .as("%s %s is %s, and gets %d", caller, route, answer, status)
        .isEqualTo(answer.equals(Prediction.DENIED));
  }
}
