package dev.regate.authz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import dev.regate.PolicyEngine;
import dev.regate.PolicyException;
import dev.regate.Problem;
import dev.regate.Shape;
import dev.regate.identity.SpiffeTrust;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RequestFindingsTest {
  private static final String HEAD = "package t\nimport input.attributes.request.http\n";
  private static final String TYPO = HEAD + "allow if not input.identiy.jwt.suspended\n";

  private static PolicyEngine.Builder engine(String rules) {
    return PolicyEngine.builder().module("t.rego", HEAD + rules.replace(" ;; ", "\n"));
  }

  private static List<String> findings(String rules, Consumer<Authorizer.Builder> settings) {
    try (PolicyEngine engine = engine(rules).build()) {
      Authorizer.Builder builder = Authorizer.builder(engine).decision("t/allow");
      settings.accept(builder);
      builder.build().close();
      return messages(engine);
    }
  }

  private static List<String> messages(PolicyEngine engine) {
    return engine.status().findings().stream().map(Problem::message).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      textBlock =
          """
          allow if not input.identiy.jwt.suspended => input has no field "identiy"; did you mean "identity"?
          allow if http.header.x => input.attributes.request.http has no field "header"; did you mean "headers"?
          allow if { who := input.identity; who.nmae == "a" } => who has no field "nmae"; did you mean "name"?
          allow if { who.role == "a"; who = input.identity } => did you mean "roles"?
          default who := {} ;; who := input.identity ;; allow if who.role => did you mean "roles"?
          admin(u) if "a" in u.role ;; allow if admin(input.identity) => u has no field "role"
          allow if { some r in input.identity.roles; r.name } => r is a string, and has no key "name"
          allow if every r in input.identity.roles { r == 1 } => one is a string and the other is a number
          allow if count([r | r := input.identity.role[_]]) > 0 => did you mean "roles"?
          allow if object.get(input, "identiy", {}) => did you mean "identity"?
          allow if object.get(input, ["identity", "role"], []) => input.identity has no field "role"
          allow if object.get(object.get(input, "identity", {}), "role", []) => did you mean "roles"?
          allow if http.headers["X-Tenant"] => in lower case; did you mean "x-tenant"?
          h(n) := http.headers[n] ;; allow if h("a") == h("X-B") => did you mean "x-b"?
          allow if input.parsed_query.id == "7" => one is an array and the other is a string; use `in`
          allow if object.get(input.parsed_query, "id", "") == "7" => never equal
          allow if 7 in input.parsed_query.id => one is a string and the other is a number
          allow if http.method == "get" => in upper case; did you mean "GET"?
          allow if http.method != "delete" => did you mean "DELETE"?
          allow if not http.method = "delete" => did you mean "DELETE"?
          allow if http.method in {"GET", "post"} => did you mean "POST"?
          reads := {"get", "head"} ;; allow if http.method in reads => did you mean "GET"?
          reads := {"get", "head"} ;; allow if reads[http.method] => did you mean "GET"?
          is(m) if http.method == m ;; allow if is("GET") ;; allow if is("put") => did you mean "PUT"?
          allow if input.parsed_path == "/a" => one is an array and the other is a string
          allow if input.parsed_path = ["a", 7, _] => their elements cannot match
          allow if "a" in input.identity.name => input.identity.name is a string, and has no elements
          allow if not startswith(input.parsed_query.next, "http") => input.parsed_query.next is an array, but a string is needed here
          allow if count(input.identity.roles & {"a"}) == 0 => input.identity.roles is an array, but a set is needed here
          allow if { n := http.headers.n; n + 1 == 2 } => n is a string, but a number is needed here
          allow if http.headers["x-level"] > 3 => ignores the values, because one is a string and the other is a number
          allow if 3 <= input.parsed_query.level => one is an array and the other is a number
          allow if input.attributes.metadataContext.x => only Envoy sends it
          allow if input.attributes.destination.principal => only Envoy sends it
          allow if input.attributes.source.address.socket_address => did you mean "socketAddress"?
          allow if input.identity.spiffe.namespace => it has ["id", "path", "trust_domain"]
          h if input.identiy ;; allow if h with input.x as 1 => did you mean "identity"?
          h if input.user ;; allow if h ;; test_h if h with input as {"user": 1} => no field "user"
          h if input.identiy ;; allow if h ;; unused if h => did you mean "identity"?
          allow if input.user ;; deny if not allow => no field "user"
          """)
  void build_mistake_hasOneFinding(String rules, String message) {
    assertThat(findings(rules, builder -> {})).singleElement().asString().contains(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "allow if input.identity.jwt.any.thing == input.parsed_body.x[0].y",
        "allow if { input.identity == null; input.parsed_query.id != null }",
        "allow if { input.parsed_query.id == [\"7\"]; \"7\" in input.parsed_query.id }",
        "allow if { input.parsed_path = [\"a\", id]; id == input.identity.name }",
        "allow if lower(http.method) == \"get\"",
        "allow if { some name, value in http.headers; name == \":path\"; value == \"A\" }",
        "allow if { input.grpc.service == \"a\"; input.path_variables.id; input.route.variables.x }",
        "h if input.user == 1 ;; allow if h with input as {\"user\": 1}",
        "h if input.user.a == 1 ;; allow if h with input.user.a as 1",
        "h if input.user ;; allow if h with input as input.parsed_body",
        "who := input.identity ;; h if who.x ;; allow if h with who as {\"x\": 1}",
        "h if input.args.id ;; allow if h ;; undeclared if h",
        "has(x, v) if x == v ;; has(x, v) if v in x ;; allow if has(input.identity.roles, \"a\")",
        "f(x) if { is_string(x); x == \"a\" } ;; allow if not f(input.identity.roles)",
        "m(p) if p == \"any\" ;; m(p) if p == http.method ;; allow if m(\"any\")",
        "m(p) if p == http.method ;; m(p) if regex.match(p, http.method) ;; allow if m(\"\\\\w+\")",
        "f([a]) := a ;; f([_, b]) := b ;; allow if f([http.method, http.path])",
        "ok := {\"get\", \"GET\"} ;; allow if http.method in ok",
        "default m := \"none\" ;; m := http.method ;; allow if m != \"none\"",
        "allow if { some f in [\"identity\", \"user\"]; input[f] }",
        "p[k].a := 1 if some k in input.parsed_path ;; p.q.b := http ;; allow if p.q.a == p[_].b.size",
        "allow if { walk(input, [path, value]); value.x == path[0] }",
        "allow if { to_number(http.headers.n) > 3; http.headers.day >= `2020`; http.size < 9 }",
        "allow if { concat(`/`, input.parsed_path); input.parsed_body.n > 3; count(http.headers) }",
        "f(x) if startswith(x, `a`) ;; f(x) if x[0] == `a` ;; allow if f(input.parsed_path)",
        "allow := true ;; other if input.anything.at.all"
      })
  void build_validPolicy_hasNoFinding(String rules) {
    assertThat(findings(rules, builder -> {})).isEmpty();
  }

  @Test
  void describe_finding_pointsAtTheName() {
    try (PolicyEngine engine = PolicyEngine.builder().module("t.rego", TYPO).build()) {
      Authorizer.builder(engine).decision("t/allow").build();

      assertThat(engine.status().findings().get(0).describe())
          .isEqualTo(
              """
              t.rego:3:20: shape_mismatch: input has no field "identiy"; did you mean "identity"?
                  allow if not input.identiy.jwt.suspended
                                     ^""");
      assertThat(engine.status().isHealthy()).isTrue();
    }
  }

  @Test
  void build_customizedInput_isCheckedAsFarAsItIsKnown() {
    String rules = "allow if { input.region.x; input.regoin }";

    assertThat(findings(rules, builder -> builder.addInput("region", request -> "eu")))
        .containsExactly("input has no field \"regoin\"; did you mean \"region\"?");
    assertThat(findings(rules, builder -> builder.reshapeInput((request, input) -> input)))
        .isEmpty();
    assertThat(
            findings(
                rules,
                builder ->
                    builder.inputShape(usual -> usual.with(List.of("region"), Shape.string()))))
        .hasSize(2);
  }

  @Test
  void build_spiffeTemplate_addsItsVariables(@TempDir Path folder) throws Exception {
    JWK key = new ECKeyGenerator(Curve.P_256).keyID("a").keyUse(new KeyUse("jwt-svid")).generate();
    SpiffeTrust trust =
        SpiffeTrust.builder()
            .bundle(
                "a.example",
                Files.writeString(folder.resolve("bundle"), new JWKSet(key).toString()))
            .pathTemplates("/ns/{namespace}/sa/{account}")
            .build();

    assertThat(
            findings(
                "allow if input.identity.spiffe.namespace == input.identity.spiffe.acount",
                builder -> builder.spiffe(trust)))
        .containsExactly(
            "input.identity.spiffe has no field \"acount\"; did you mean \"account\"?");
  }

  @Test
  void build_shadowPolicy_isCheckedToo() {
    try (PolicyEngine candidate = PolicyEngine.builder().module("t.rego", TYPO).build()) {
      assertThat(findings("allow := true", builder -> builder.shadow(candidate))).isEmpty();

      assertThat(messages(candidate)).singleElement().asString().contains("identiy");
    }
  }

  @Test
  void build_serverForEnvoy_knowsEnvoysFields() {
    try (PolicyEngine engine = engine("allow if input.attributes.metadataContext.x").build()) {
      engine.spi().envoyPlugin();
      Authorizer.builder(engine).decision("t/allow").build();

      assertThat(messages(engine)).isEmpty();
    }
  }

  @Test
  void strictInput_finding_stopsStartupAndRefusesReload(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("t.rego"), TYPO);
    try (PolicyEngine engine =
        PolicyEngine.builder()
            .policies(file)
            .reload(false)
            .settings(Map.of("strict-input", "true"))
            .build()) {
      Authorizer.Builder builder = Authorizer.builder(engine).decision("t/allow");
      assertThatThrownBy(builder::build).hasMessageContaining("identiy");

      Files.writeString(file, HEAD + "allow := false");
      engine.reload();
      Authorizer authorizer = builder.build();
      Files.writeString(file, TYPO);

      assertThatThrownBy(engine::reload).isInstanceOf(PolicyException.class);
      assertThat(engine.query("t/allow").evaluate(Map.of()).isTrue()).isFalse();
      assertThat(engine.status().errors().get("files")).contains("identiy");
      assertThat(messages(engine)).isEmpty();

      authorizer.close();
      engine.reload();
      assertThat(engine.query("t/allow").evaluate(Map.of()).isTrue()).isTrue();
    }
  }

  @Test
  void refineInputShape_routes_checksVariablesByTemplate() {
    String rules =
        """
        allow if { input.route.template == "/r1/{v1}"; input.route.variables.v1 }
        allow if { input.route.template == "/r2/{v2}"; input.route.variables.v1 }
        allow if input.route.template == "/r3/{id}"
        """;
    try (PolicyEngine engine = engine(rules).build()) {
      Authorizer.builder(engine)
          .decision("t/allow")
          .build()
          .refineInputShape(
              request ->
                  Shape.anyOf(IntStream.range(1, 4).mapToObj(i -> route(request, i)).toList()));

      assertThat(messages(engine))
          .containsExactly(
              "input.route.variables has no field \"v1\"; did you mean \"v2\"?",
              "the value is never \"/r3/{id}\"; did you mean \"/r3/{v3}\"?");
    }
  }

  private static Shape route(Shape request, int i) {
    return request
        .with(List.of("route", "template"), Shape.string(List.of("/r" + i + "/{v" + i + "}")))
        .with(List.of("route", "variables"), Shape.object(Map.of("v" + i, Shape.string())));
  }

  @Test
  void build_deepAndBranchingChains_findsTheMistakeAtTheEnd() {
    StringBuilder rules = new StringBuilder("allow if { r0; f0(input) }\n");
    for (int i = 0; i < 300; i++) {
      rules.append("r%d if r%d\n".formatted(i, i + 1));
    }
    for (int i = 0; i < 40; i++) {
      rules.append("f%d(x) if { f%d([x, 1]); f%d({\"a\": x}) }\n".formatted(i, i + 1, i + 1));
    }
    rules.append("r300 if input.identiy\nf40(_) := true\n");

    assertThat(findings(rules.toString(), builder -> {}))
        .singleElement()
        .asString()
        .contains("identiy");
  }

  @Test
  void build_helperWithVeryManyCalls_isStillChecked() {
    StringBuilder rules =
        new StringBuilder("has(u, r) if r in u.role\nhas(_, r) if r == input.identiy\n");
    for (int i = 0; i < 600; i++) {
      rules.append("allow if has(input.identity, \"r%d\")\n".formatted(i));
    }

    assertThat(findings(rules.toString(), builder -> {})).hasSize(2);
  }

  @Test
  void build_strictShadowPolicyFromSettings_stopsStartup(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("t.rego"), TYPO);
    Map<String, String> shadow =
        Map.of("shadow.policies", file.toString(), "shadow.strict-input", "true");

    assertThatThrownBy(() -> findings("allow := true", builder -> builder.settings(shadow)))
        .hasMessageContaining("identiy");
  }
}
