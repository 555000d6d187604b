package dev.regate.authz;

import static dev.regate.authz.FakeRequest.post;
import static dev.regate.authz.FakeRequest.to;
import static dev.regate.authz.Policies.deciding;
import static dev.regate.authz.Policies.echoing;
import static dev.regate.authz.Policies.status;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.regate.PolicyException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextSettingsTest {
  @Test
  void settings_valid_takeEffect() {
    Authorizer.Builder builder =
        echoing("input.parsed_body")
            .settings(
                Map.of(
                    "max-body-bytes",
                    " 2 ",
                    "strict-content-types",
                    "true",
                    "allow-encoded-slashes",
                    "true",
                    "allow-semicolons",
                    "true"));
    assertThat(status(builder, to("/a%2Fb;c"))).isEqualTo(200);
    assertThat(status(builder, post("application/json", "123"))).isEqualTo(413);
    assertThat(status(builder, post("text/plain", "1"))).isEqualTo(415);
    assertThat(status(builder.settings(Map.of("dry-run", "true")), to("//"))).isEqualTo(200);
  }

  @Test
  void settings_decisionNamesNoRule_failsTheBuild() {
    assertThatThrownBy(deciding("true").settings(Map.of("decision", "envoy/authz/alow"))::build)
        .isInstanceOf(PolicyException.class);
  }

  @ParameterizedTest
  @CsvSource({"dryrun,true", "dry-run,yes", "max-body-bytes,-1", "max-body-bytes,2147483648"})
  void settings_unknownOrInvalid_errorNamesTheSetting(String name, String value) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> deciding("true").settings(Map.of(name, value)))
        .withMessageContaining(name);
  }
}
