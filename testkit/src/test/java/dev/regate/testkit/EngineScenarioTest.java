package dev.regate.testkit;

import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

class EngineScenarioTest {
  @TestFactory
  List<DynamicTest> evaluations() throws IOException {
    return Scenarios.evaluations();
  }

  @Test
  void build_brokenBlogPolicy_pointsAtItsOr() {
    assertThatExceptionOfType(PolicyException.class)
        .isThrownBy(PolicyEngine.builder().policies(Scenarios.folder().resolve("customers-broken"))::build)
        .withMessageContaining("policy.rego:51:32: rego_parse_error");
  }
}
