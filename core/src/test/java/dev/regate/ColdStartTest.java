package dev.regate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ColdStartTest {
  private static final List<String> HEAVY =
      List.of(
          "com.fasterxml.jackson.",
          "com.github.benmanes.caffeine.",
          "com.google.re2j.",
          "com.nimbusds.",
          "org.yaml.snakeyaml.",
          "java.lang.runtime.ObjectMethods",
          "java.net.http.",
          "java.security.SecureRandom",
          "dev.regate.internal.language.builtin.collection.Walk",
          "dev.regate.internal.language.builtin.crypto.",
          "dev.regate.internal.language.builtin.format.OperandParts",
          "dev.regate.internal.language.builtin.format.Times",
          "dev.regate.internal.language.optimize.Inliner",
          "dev.regate.internal.language.types.shape.ShapeChecker");

  static final class SmallPolicy {
    public static void main(String[] args) {
      String policy =
          """
          package shop
          default allow := false
          allow if "admin" in input.roles
          allow if {
            input.method == "GET"
            startswith(input.path, "/orders/")
          }
          """;
      try (PolicyEngine engine = PolicyEngine.builder().module("shop.rego", policy).build()) {
        Outcome outcome =
            engine.query("shop/allow").evaluate(Map.of("method", "GET", "path", "/orders/7"));
        System.out.println(outcome.isTrue() ? "allowed" : "denied");
      }
    }
  }

  @Test
  void firstDecision_ofASmallPolicy_loadsNoHeavyClass() throws Exception {
    ProcessBuilder child = ChildJvm.of(SmallPolicy.class, "64m");
    child.command().add(1, "-Xlog:class+load::none");
    List<String> lines =
        new String(child.start().getInputStream().readAllBytes(), UTF_8).lines().toList();

    assertThat(lines).contains("allowed").anyMatch(line -> line.startsWith(Query.class.getName()));
    assertThat(lines.stream().filter(line -> HEAVY.stream().anyMatch(line::startsWith))).isEmpty();
  }
}
