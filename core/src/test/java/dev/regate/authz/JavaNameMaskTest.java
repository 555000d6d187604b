package dev.regate.authz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.DataProvider;
import dev.regate.PolicyEngine;
import dev.regate.Value;
import dev.regate.metrics.Statistic;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import tools.jackson.databind.annotation.JsonNaming;

/** Log masks on beans whose fields {@code @JsonNaming} renames. */
class JavaNameMaskTest extends LogFixture {
  @JsonNaming(SnakeCaseStrategy.class)
  record Person(String fullName, boolean underAge, Object nextOfKin) {}

  @JsonNaming(SnakeCaseStrategy.class)
  public static class Relative {
    public String getFullName() {
      return "Secret";
    }

    public boolean isUnderAge() {
      return true;
    }
  }

  private static final Person ANA = new Person("Ana", false, new Person("Secret", true, 1));

  @ParameterizedTest
  @ValueSource(
      strings = {
        "`/input/nextOfKin/fullName`",
        "`/input/next_of_kin/full_name`",
        "{`op`: `upsert`, `path`: `/input/nextOfKin/fullName`, `value`: 0}",
        "`/input/nextOfKin/fullName` if input.input.nextOfKin.underAge",
        "concat(`/`, array.concat([`/input`], path)) if {"
            + " walk(input.input, [path, _]); path == [`nextOfKin`, `fullName`] }"
      })
  void mask_byEitherName_hidesTheFieldHoweverItWasRead(String mask) throws Exception {
    for (Person input : List.of(ANA, new Person("Ana", false, new Relative()))) {
      for (String read : List.of("nextOfKin.fullName", "next_of_kin.full_name", "underAge")) {
        assertThat(event("allow if input." + read, mask, input).toJson())
            .as(read)
            .contains("Ana")
            .doesNotContain("Secret");
      }
    }
  }

  @Test
  void mask_onAPlainMapBesideABean_goesByItsKeysAlone() throws Exception {
    Person input = new Person("Ana", false, Map.of("full_name", "Kim"));
    Value event = event("allow := true", "`/input/nextOfKin/fullName`", input);

    assertThat(at(event, "input/next_of_kin")).isEqualTo("{'full_name':'Kim'}");
    assertThat(at(event, "erased")).isEqualTo("absent");
  }

  @Test
  void mask_onAnElementByBothNames_removesItOnce() throws Exception {
    String mask = "p if some p in [`/input/nextOfKin/0`, `/input/next_of_kin/0`]";
    Value event = event("allow := true", mask, new Person("Ana", false, List.of(1, 2)));

    assertThat(at(event, "input/next_of_kin")).isEqualTo("[2]");
  }

  @Test
  void mask_byJavaName_hidesTheFieldInAnExplanation() throws Exception {
    var builder =
        logging(
            "allow if input.next_of_kin.full_name == input.full_name",
            "mask contains `/input/nextOfKin/fullName`");
    Decider decider = closing(builder.explainDenials(true).build()).decider();
    String explained =
        console(
            () -> {
              decider.point("data.envoy.authz.allow").decide(ANA);
              decider.flush();
              return decider;
            });

    assertThat(explained).contains("input.next_of_kin.full_name").doesNotContain("Secret");
  }

  @Test
  void mask_byJavaName_hidesTheFieldOfAProvidersAnswer() throws Exception {
    PolicyEngine engine =
        PolicyEngine.builder()
            .module("p.rego", "package p\nallow if data.people.k.nextOfKin.fullName")
            .module(
                "log.rego",
                "package system.log\nmask contains `/provided/people/k/nextOfKin/fullName`")
            .provider(DataProvider.of("people", key -> ANA))
            .build();
    Decider decider =
        closing(
                Authorizer.builder(closing(engine))
                    .decision("p/allow")
                    .decisionListener(heard::add)
                    .build())
            .decider();
    decider.point("data.p.allow").decide(1);
    decider.flush();

    assertThat(at(heard.get(0), "provided")).contains("Ana").doesNotContain("Secret");
  }

  private Value event(String rules, String mask, Object input) throws Exception {
    Decider decider = closing(logging(rules, "mask contains " + mask).build()).decider();
    decider.point("data.envoy.authz.allow").decide(input);
    decider.flush();
    assertThat(decider.count(Statistic.LOG_RULE_ERRORS)).isZero();
    return heard.get(heard.size() - 1);
  }
}
