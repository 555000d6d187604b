package dev.regate.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.regate.PolicyEngine;
import dev.regate.Value;
import dev.regate.authz.Authorizer;
import dev.regate.authz.Decider;
import dev.regate.identity.JwtIssuer;
import dev.regate.identity.SpiffeTrust;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The page names what Spring's metadata names, and the builders take all of it. The starter's
 * {@code MetadataTest} closes the circle: the metadata names all that the builders take.
 */
class SettingsPageTest {
  private static final Path METADATA =
      Path.of(
          "../spring-starter/src/main/resources/dev/regate/spring/autoconfigure",
          "spring-configuration-metadata.json");
  private static final Pattern CODE = Pattern.compile("`([^`]+)`");
  private static final String OF_CORE = "(?!Servlet filter|Spring Boot|regate serve).*";

  /** Returns what is in backticks in one column of the tables under the matching headings. */
  static List<String> column(String headings, String title) {
    return Stream.of(Manual.read(Path.of("reference/settings.md")).split("\n## "))
        .skip(1)
        .filter(section -> section.lines().findFirst().orElseThrow().matches(headings))
        .flatMap(section -> cells(section, title))
        .flatMap(cell -> CODE.matcher(cell).results().map(code -> code.group(1)))
        .toList();
  }

  private static Stream<String> cells(String section, String title) {
    List<List<String>> rows =
        section
            .lines()
            .filter(line -> line.startsWith("|"))
            .map(line -> Stream.of(line.split("\\|")).map(String::strip).toList())
            .toList();
    int index = rows.isEmpty() ? -1 : rows.get(0).indexOf(title);
    return index < 0 ? Stream.of() : rows.stream().skip(2).map(row -> row.get(index));
  }

  @Test
  void names_always_areThoseOfSpringsMetadata() {
    List<String> described =
        Value.parseJson(Manual.read(METADATA)).field("properties").orElseThrow().asList().stream()
            .map(property -> property.field("name").orElseThrow().asString())
            .map(name -> name.replaceFirst("^regate\\.", "").replaceFirst("^(shadow)\\..*", "$1"))
            .distinct()
            .toList();

    assertThat(column("(?!Servlet filter|regate serve).*", "Name"))
        .map(name -> name.replaceFirst("\\.[A-Z]+$", ""))
        .containsExactlyInAnyOrderElementsOf(described);
  }

  @Test
  void names_always_areKnownToTheBuilders() {
    assertThat(column(OF_CORE, "Name")).isNotEmpty().allMatch(SettingsPageTest::isKnown);
    assertThat(List.of("x", "limits.x", "jwt.x", "spiffe.x", "decision-logs.x", "shadow.x"))
        .noneMatch(SettingsPageTest::isKnown);
  }

  @Test
  void namesOfServe_always_areThoseOfItsCode() {
    Path serve = Path.of("../cli/src/main/java/dev/regate/cli/serve");

    assertThat(column("regate serve", "Name"))
        .containsExactlyInAnyOrderElementsOf(
            Pattern.compile("\"((?:envoy|authzen)\\.[a-z-]+)\"")
                .matcher(
                    Manual.read(serve.resolve("Configuration.java"))
                        + Manual.read(serve.resolve("authzen/AuthzenSettings.java")))
                .results()
                .map(name -> name.group(1))
                .toList());
  }

  @Test
  void methods_always_exist() {
    assertThat(column(OF_CORE, "Method"))
        .isNotEmpty()
        .isSubsetOf(
            Stream.of(
                    PolicyEngine.Builder.class,
                    Authorizer.Builder.class,
                    Decider.Builder.class,
                    JwtIssuer.class,
                    JwtIssuer.Builder.class,
                    SpiffeTrust.Builder.class)
                .flatMap(type -> Stream.of(type.getMethods()))
                .map(Method::getName)
                .toList());
  }

  /** A complaint about the value shows that the name is known. */
  private static boolean isKnown(String name) {
    var settings = new HashMap<>(Map.of("jwt.issuer", "https://a.example", "jwt.audience", "a"));
    settings.put(name.replace("SETTING", "policies").replaceFirst("[A-Z]+$", "a"), "1");
    Throwable complaint = catchThrowable(() -> Readers.read(settings));
    return complaint == null || !complaint.toString().matches(".*no (such )?setting.*");
  }
}
