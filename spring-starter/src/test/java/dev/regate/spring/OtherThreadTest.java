package dev.regate.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.filter.FilterException;
import dev.regate.spring.data.RegateRowFilters;
import dev.regate.testkit.IssuerServer;
import dev.regate.testkit.RawRequest;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.concurrent.DelegatingSecurityContextCallable;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.authentication.AnonymousAuthenticationFilter;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Work that has Spring's user, but not the request whose token or certificate Regate verified. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class OtherThreadTest {
  private static final String POLICY =
      """
      # METADATA
      # compile:
      #   unknowns: [input.notes]
      #   mask_rule: masks
      package p
      allow := true
      barred if input.identity.jwt.suspended
      barred if input.identity.spiffe.id == "spiffe://shop.test/barred"
      active if not barred
      staff if "STAFF" in input.identity.roles
      include if {
        active
        input.notes.owner == "ana"
      }
      masks.notes.text := "*" if staff
      """;

  static class Work {
    @RegatePreAuthorize("p/active")
    void readingCredentials() {}

    @RegatePreAuthorize("p/staff")
    void readingRoles() {}
  }

  @RestController
  record Pages(Work work, RegateRowFilters filters) {
    @GetMapping("/")
    String handOver() throws Exception {
      return onAnotherThread(new DelegatingSecurityContextCallable<>(this::tryAll));
    }

    String tryAll() {
      return String.join(
          " ",
          attempt(work::readingCredentials),
          attempt(work::readingRoles),
          attempt(() -> assertThat(filters.filter("p/include").mask().actions()).isNotEmpty()));
    }

    private static String attempt(Runnable action) {
      try {
        action.run();
        return "done";
      } catch (AccessDeniedException | FilterException e) {
        return "refused";
      }
    }
  }

  @Configuration(proxyBeanMethods = false)
  @EnableAutoConfiguration
  @Import({Work.class, Pages.class})
  static class App {
    @Bean
    PolicyEngineCustomizer policy() {
      return engine -> engine.module("p.rego", POLICY);
    }

    @Bean
    SecurityFilterChain chain(HttpSecurity http, RegateAuthorizationManager regate)
        throws Exception {
      return http.addFilterBefore(
              (request, response, chain) -> {
                SecurityContextHolder.setContext(staff());
                chain.doFilter(request, response);
              },
              AnonymousAuthenticationFilter.class)
          .authorizeHttpRequests(requests -> requests.anyRequest().access(regate))
          .build();
    }
  }

  private final IssuerServer issuer = IssuerServer.start();
  private final ConfigurableApplicationContext app;

  OtherThreadTest() throws IOException {
    issuer.publish("/keys", "{'keys':[" + IssuerServer.key("'kid':'k'") + "]}");
    app =
        Apps.start(
            WebApplicationType.SERVLET,
            App.class,
            Apps.without("actuate|health|micrometer"),
            "regate.policies=",
            "regate.decision=p/allow",
            "regate.limits.evaluation-time=1m",
            "regate.spiffe.trusted-proxies=127.0.0.1",
            "regate.jwt.issuer=login",
            "regate.jwt.audience=shop",
            "regate.jwt.jwks-url=" + issuer.url() + "/keys");
  }

  @AfterAll
  void stop() {
    app.close();
    issuer.close();
  }

  private static SecurityContextImpl staff() {
    return new SecurityContextImpl(new TestingAuthenticationToken("ana", "", "ROLE_STAFF"));
  }

  private static String onAnotherThread(Callable<String> work) throws Exception {
    var task = new FutureTask<>(work);
    new Thread(task).start();
    return task.get();
  }

  @ParameterizedTest
  @CsvSource({
    "token, refused done refused",
    "certificate, refused done refused",
    "nothing, done done done"
  })
  void rule_forTheUserOfARequest_failsOnlyOnWhatHasStayedBehind(String proof, String outcomes)
      throws Exception {
    RawRequest request = RawRequest.get("/");
    if (proof.equals("token")) {
      String claims = "'iss':'login','aud':'shop','sub':'ana','suspended':true";
      request =
          request.header("Authorization", "Bearer " + IssuerServer.token("'kid':'k'", claims));
    } else if (proof.equals("certificate")) {
      request = request.header("x-forwarded-client-cert", "URI=spiffe://shop.test/barred");
    }

    assertThat(request.send(Apps.port(app)).body()).isEqualTo(outcomes);
  }

  @Test
  void rule_underStrictIdentity_failsOnWhatACopiedUserMayHaveLost() throws Exception {
    try (var strict =
        Apps.start(
            WebApplicationType.SERVLET,
            App.class,
            Apps.without("actuate|health|micrometer"),
            "regate.policies=",
            "regate.decision=p/allow",
            "regate.limits.evaluation-time=1m",
            "regate.strict-identity=true")) {
      Callable<String> job = strict.getBean(Pages.class)::tryAll;

      assertThat(onAnotherThread(new DelegatingSecurityContextCallable<>(job, staff())))
          .isEqualTo("refused done refused");
      assertThat(RawRequest.get("/").send(Apps.port(strict)).body()).isEqualTo("done done done");
    }
  }

  @Test
  void rule_forAJobsOwnUser_findsNoCredentials() throws Exception {
    Callable<String> job = app.getBean(Pages.class)::tryAll;

    assertThat(onAnotherThread(new DelegatingSecurityContextCallable<>(job, staff())))
        .isEqualTo("done done done");
  }
}
