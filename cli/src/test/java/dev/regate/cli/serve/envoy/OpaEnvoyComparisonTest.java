package dev.regate.cli.serve.envoy;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.BoolValue;
import com.google.protobuf.Message;
import dev.regate.Value;
import dev.regate.cli.serve.envoy.RequestGenerator.Trait;
import io.envoyproxy.envoy.config.core.v3.HeaderValueOption;
import io.envoyproxy.envoy.config.core.v3.QueryParameter;
import io.envoyproxy.envoy.service.auth.v3.CheckRequest;
import io.envoyproxy.envoy.service.auth.v3.CheckResponse;
import io.envoyproxy.envoy.service.auth.v3.OkHttpResponse;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Sends generated requests to the server and to a real OPA-Envoy. Each difference that
 * docs/guides/envoy.md lists is applied to OPA's answer, which must then equal ours.
 */
class OpaEnvoyComparisonTest {
  private static final int CASES = Integer.getInteger("regate.envoy.cases", 200);
  private static final long SEED = Long.getLong("regate.envoy.seed", 1);

  @TempDir Path folder;
  private final Map<String, Integer> counts = new TreeMap<>();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void check_generatedRequestsAndDecisions_answersAsOpaEnvoy(boolean dryRun) throws Exception {
    Map<String, ?> plugin =
        Map.of("dry-run", dryRun, "proto-descriptor", Checks.writeDescriptors(folder).toString());
    var dice = new Dice(SEED);
    var requests = new RequestGenerator(dice);
    var decisions = new DecisionGenerator(dice);
    try (var opa = new OpaEnvoy(folder, Served.ECHO, plugin);
        var served = new Served(Served.ECHO, plugin)) {
      for (int i = 0; i < CASES; i++) {
        String decision = decisions.next();
        CheckRequest asking = Checks.deciding(decision);
        counts.merge(
            compareResponses(decision, dryRun, opa.check(asking), served.check(asking)),
            1,
            Integer::sum);
        // A dry run sends no body, and so cannot echo the input.
        if (!dryRun) {
          RequestGenerator.Generated each = requests.next();
          counts.merge(
              compareInputs(each, opa.check(each.request()), served.check(each.request())),
              1,
              Integer::sum);
        }
      }
    }
    System.out.println("Compared with OPA-Envoy" + (dryRun ? " in a dry run: " : ": ") + counts);
  }

  private static String compareInputs(
      RequestGenerator.Generated each, CheckResponse theirs, CheckResponse ours) {
    Set<Trait> traits = each.traits();
    String shown = each.toString();
    if (traits.contains(Trait.AMBIGUOUS)) {
      assertThat(Checks.status(ours)).as(shown).isEqualTo(400);
      return "input: ambiguous path";
    } else if (traits.contains(Trait.DAMAGED) && Set.of(400, 415).contains(Checks.status(ours))) {
      return Checks.status(theirs) == 400
          ? "input: both refuse the body"
          : "input: only we refuse a damaged body";
    } else if (traits.contains(Trait.QUIETLY_TRUNCATED) && Checks.status(theirs) == 400) {
      assertThat(Checks.at(Checks.echoed(ours), "truncated_body")).as(shown).isEqualTo("true");
      return "input: truncation that OPA misses";
    }
    assertThat(List.of(Checks.status(theirs), Checks.status(ours)))
        .as(shown + theirs)
        .containsOnly(403);
    String echo = theirs.getDeniedResponse().getBody();
    Map<String, Value> expected =
        new HashMap<>(
            Value.parseJson(traits.contains(Trait.ESCAPED) ? echo.replace("/%41", "/A") : echo)
                .asMap());
    if (traits.contains(Trait.QUIETLY_TRUNCATED)) {
      expected.putAll(Value.parseJson("{\"parsed_body\": null, \"truncated_body\": true}").asMap());
    }
    assertThat(Checks.echoed(ours).toJson()).as(shown).isEqualTo(Value.of(expected).toJson());
    return traits.contains(Trait.QUIETLY_TRUNCATED)
        ? "input: truncation that OPA misses"
        : traits.contains(Trait.ESCAPED) ? "input: decoded escape" : "input: same";
  }

  private static String compareResponses(
      String decision, boolean dryRun, @Nullable CheckResponse theirs, CheckResponse ours) {
    if (theirs == null) {
      assertThat(Checks.status(ours)).as(decision).isEqualTo(dryRun ? 200 : 403);
      assertThat(ours.getOkResponse()).as(decision).isEqualTo(OkHttpResponse.getDefaultInstance());
      return "response: OPA fails";
    }
    CheckResponse expected = sorted(withDifferences(decision, theirs.toBuilder()));
    assertThat(sorted(ours.toBuilder())).as(decision).isEqualTo(expected);
    return expected.equals(sorted(theirs.toBuilder()))
        ? "response: same"
        : "response: spelt differently";
  }

  @SuppressWarnings("deprecation") // The protocol of ext_authz defines append.
  private static CheckResponse.Builder withDifferences(
      String decision, CheckResponse.Builder response) {
    if (response.hasDeniedResponse()) {
      response
          .getDeniedResponseBuilder()
          .getHeadersBuilderList()
          .forEach(OpaEnvoyComparisonTest::lowerCase);
    } else if (response.hasOkResponse()) {
      OkHttpResponse.Builder ok = response.getOkResponseBuilder();
      Set<String> removed = new TreeSet<>();
      ok.getHeadersToRemoveList().forEach(name -> removed.add(name.toLowerCase(Locale.ROOT)));
      if (decision.contains(DecisionGenerator.EMPTIED) && decision.contains("\"allowed\":true")) {
        removed.add(DecisionGenerator.EMPTIED);
      }
      ok.getResponseHeadersToAddBuilderList().forEach(OpaEnvoyComparisonTest::lowerCase);
      ok.getHeadersBuilderList().forEach(OpaEnvoyComparisonTest::lowerCase);
      List<HeaderValueOption> headers = List.copyOf(ok.getHeadersList());
      ok.clearHeaders().clearHeadersToRemove().addAllHeadersToRemove(removed);
      Set<String> seen = new TreeSet<>();
      for (HeaderValueOption line : headers) {
        String name = line.getHeader().getKey();
        if (!removed.contains(name)) {
          ok.addHeaders(
              seen.add(name) ? line : line.toBuilder().setAppend(BoolValue.of(true)).build());
        }
      }
      Set<String> dropped = new TreeSet<>(ok.getQueryParametersToRemoveList());
      List<QueryParameter> set =
          ok.getQueryParametersToSetList().stream()
              .filter(each -> !dropped.contains(each.getKey()))
              .map(each -> each.toBuilder().setValue(escaped(each.getValue())).build())
              .toList();
      ok.clearQueryParametersToSet().addAllQueryParametersToSet(set);
      ok.clearQueryParametersToRemove().addAllQueryParametersToRemove(dropped);
    }
    return response;
  }

  private static String escaped(String value) {
    return value.replace(" ", "%20").replace("&", "%26").replace("é😀", "%C3%A9%F0%9F%98%80");
  }

  private static void lowerCase(HeaderValueOption.Builder line) {
    line.getHeaderBuilder().setKey(line.getHeader().getKey().toLowerCase(Locale.ROOT));
  }

  /** Takes out what is random in OPA: the decision's ID, and the order of different names. */
  private static CheckResponse sorted(CheckResponse.Builder response) {
    assertThat(response.getDynamicMetadata().getFieldsOrThrow("decision_id").getStringValue())
        .hasSize(36);
    response.getDynamicMetadataBuilder().removeFields("decision_id");
    if (response.hasOkResponse() || response.hasDeniedResponse()) {
      Message.Builder http =
          response.hasOkResponse()
              ? response.getOkResponseBuilder()
              : response.getDeniedResponseBuilder();
      http.getAllFields()
          .forEach(
              (field, value) -> {
                if (value instanceof List<?> list) {
                  http.setField(
                      field,
                      list.stream()
                          .sorted(Comparator.comparing(OpaEnvoyComparisonTest::name))
                          .toList());
                }
              });
    }
    return response.build();
  }

  private static String name(Object entry) {
    return entry instanceof HeaderValueOption line
        ? line.getHeader().getKey()
        : entry instanceof QueryParameter parameter ? parameter.getKey() : (String) entry;
  }
}
