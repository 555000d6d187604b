package dev.regate.spring.shapes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.regate.PolicyEngine;
import dev.regate.PolicyException;
import dev.regate.Problem;
import dev.regate.spring.RegatePostAuthorize;
import dev.regate.spring.data.RegateRowFilters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.diagnostics.FailureAnalyzer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.support.SpringFactoriesLoader;
import reactor.core.publisher.Flux;

/** Spring MVC is strict here, and WebFlux only warns. */
class ClinicShapesTest {
  @TempDir static Path folder;
  private static ConfigurableApplicationContext mvc;
  private static ConfigurableApplicationContext webFlux;

  static class ReactiveWard {
    @RegatePostAuthorize("clinic/may_see")
    public Flux<Clinic.Patient> watch() {
      return Flux.empty();
    }
  }

  @BeforeAll
  static void startBoth() throws IOException {
    add("clinic", "");
    mvc = start(WebApplicationType.SERVLET, true, Clinic.class);
    webFlux = start(WebApplicationType.REACTIVE, false, Clinic.class, ReactiveWard.class);
  }

  @AfterAll
  static void stop() {
    mvc.close();
    webFlux.close();
  }

  private static ConfigurableApplicationContext start(
      WebApplicationType type, boolean strict, Class<?>... sources) {
    String unneeded =
        ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
            .filter(name -> name.matches("org.*(security|actuate|health|micrometer|grpc).*"))
            .collect(Collectors.joining(","));
    return new SpringApplicationBuilder(sources)
        .web(type)
        .properties(
            "server.address=127.0.0.1",
            "server.port=0",
            "server.shutdown=immediate",
            "spring.main.banner-mode=off",
            "spring.autoconfigure.exclude=" + unneeded,
            "spring.grpc.server.enabled=false",
            "spring.jackson.property-naming-strategy=SNAKE_CASE",
            "regate.web.enabled=false",
            "regate.decision=clinic/allow",
            "regate.reload=false",
            "regate.policies=classpath:shapes," + folder,
            "regate.strict-input=" + strict)
        .run();
  }

  @BeforeEach
  void removeMistakes() throws IOException {
    add("clinic", "");
    mvc.getBean(PolicyEngine.class).reload();
  }

  private static void add(String name, String rules) throws IOException {
    Files.writeString(folder.resolve("added.rego"), "package " + name + "\n" + rules + "\n");
  }

  @Test
  void findings_validPolicy_areNone() {
    webFlux.getBean(PolicyEngine.class).reload();

    assertThat(mvc.getBean(PolicyEngine.class).status().findings()).isEmpty();
    assertThat(webFlux.getBean(PolicyEngine.class).status().findings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      textBlock =
          """
          clinic => may_change if not input.args.patinet => did you mean "patient"?
          clinic => may_change if input.args.patient.fulName => did you mean "fullName"?
          clinic => may_change if input.args.patient.salary => has no field "salary"
          clinic => may_change if input.method.name == "renmae" => did you mean "rename"?
          clinic => may_change if input.result.id => input has no field "result"
          clinic => may_change if not input.identity.role => did you mean "roles"?
          clinic => may_store if input.args.item.email => did you mean "e_mail"?
          clinic => may_see if input.result.gaurdian => did you mean "guardian"?
          clinic => may_see if input.result.relatives[_].address.zip => has no field "zip"
          clinic => may_list if not input.result.adress => did you mean "address"?
          clinic => may_list if input.result[0].id => has no key 0
          clinic => provided if data.patients[input.id].adress => did you mean "address"?
          clinic => provided if data.later[input.id].adress => did you mean "address"?
          clinic => provided if data.one[input.id].adress => did you mean "address"?
          clinic => provided if data.many[input.id][_].adress => did you mean "address"?
          clinic => masks := {"email": "*"} if input.identity => did you mean "e_mail"?
          clinic => masks := {"zipCode": "*"} if input.identity => did you mean "zip_code"?
          clinic => masks := {"salary": "*"} if input.identity => has no field "salary"
          clinic => masks := {"address.zipcod": "*"} if input.identity => did you mean "zip_code"?
          clinic => masks := {} if not input.identiy => did you mean "identity"?
          clinic => page_masks := {"emial": "*"} => has no field "emial"
          clinic => open_masks := {"email": "*"} => did you mean "e_mail"?
          rows => include if not input.doc.state == "OPEN" => did you mean "docs"?
          rows => include if input.docs.stat == "OPEN" => did you mean "state"?
          rows => include if input.docs.state != "open" => did you mean "OPEN"?
          rows => include if input.docs.parent.owner_nam == "a" => did you mean "owner_name"?
          """)
  void reload_mistake_isRefusedOrWarnedOf(String name, String rule, String expected)
      throws IOException {
    add(name, rule);
    PolicyEngine lenient = webFlux.getBean(PolicyEngine.class);
    lenient.reload();

    assertThat(lenient.status().findings())
        .extracting(Problem::message)
        .singleElement()
        .asString()
        .contains(expected);
    assertThatThrownBy(mvc.getBean(PolicyEngine.class)::reload)
        .isInstanceOf(PolicyException.class)
        .hasMessageContainingAll("1 problem", expected);
  }

  @Test
  void filter_ruleNamedInCode_isCheckedFromItsFirstUse() throws IOException {
    add("rows", "by_hand if not input.doc.state == \"OPEN\"");
    mvc.getBean(PolicyEngine.class).reload();
    RegateRowFilters filters = mvc.getBean(RegateRowFilters.class);

    for (int call = 0; call < 2; call++) {
      assertThatThrownBy(() -> filters.filter("rows/by_hand")).hasMessageContaining("\"docs\"?");
    }
    removeMistakes();
    assertThat(filters.filter("rows/by_hand", Map.of("owner", "ana")).unknownNames())
        .containsExactly("docs");
  }

  @Test
  void startup_strictWithMistakes_showsAllOfThem() throws IOException {
    add(
        "clinic",
        """
        allow if not input.identiy.name
        may_see if input.result.adress
        provided if data.one[input.id].fulName
        masks := {"email": "*"} if input.identity\
        """);

    Throwable failure =
        catchThrowable(() -> start(WebApplicationType.SERVLET, true, Clinic.class).close());

    List<FailureAnalyzer> analyzers =
        SpringFactoriesLoader.forDefaultResourceLocation()
            .load(FailureAnalyzer.class, (type, name, unusable) -> {});
    assertThat(
            analyzers.stream()
                .filter(each -> each.getClass().getName().startsWith("dev.regate."))
                .map(each -> Objects.requireNonNull(each.analyze(failure)).getDescription()))
        .singleElement()
        .asString()
        .startsWith(
            "The Rego policies do not match the input or data that the application gives them. 4 problems:")
        .contains("added.rego:3:", "may_see if input.result.adress", "^", "\"address\"?");
  }
}
