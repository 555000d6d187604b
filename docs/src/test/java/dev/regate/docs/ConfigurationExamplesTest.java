package dev.regate.docs;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import dev.regate.Limits;
import dev.regate.Value;
import dev.regate.internal.enforcement.log.LogText;
import dev.regate.internal.language.builtin.registry.StandardBuiltins;
import dev.regate.internal.language.compile.PolicyCompiler;
import dev.regate.internal.language.compile.RuntimeDocument;
import dev.regate.internal.language.eval.EvaluationSettings;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.host.JavaMapping;
import dev.regate.internal.operations.bundle.ConfiguredBundles;
import dev.regate.internal.operations.config.LayeredConfig;
import dev.regate.internal.operations.config.Section;
import dev.regate.internal.operations.service.ControlPlane;
import dev.regate.internal.operations.source.SourceCompiler;
import dev.regate.internal.operations.store.LoadChecks;
import dev.regate.internal.operations.store.PolicyStore;
import jakarta.servlet.Filter;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.time.Clock;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Parses each example, and gives what is Regate's own to the code that reads it. */
class ConfigurationExamplesTest {
  private static final String PREFIX = "regate.";
  private static final Set<String> OPA_SECTIONS =
      Set.of("services", "bundles", "decision_logs", "plugins", "status", "keys");

  @TempDir static Path secrets;
  @TempDir Path folder;

  static Stream<Example> examples() {
    return Manual.examples("xml", "yaml", "properties", "json");
  }

  /** The key is made here, so that the repository holds none. */
  @BeforeAll
  static void writePrivateKey() throws GeneralSecurityException, IOException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
    generator.initialize(2048);
    String key =
        Base64.getEncoder().encodeToString(generator.generateKeyPair().getPrivate().getEncoded());
    Files.writeString(
        secrets.resolve("account.pem"),
        "-----BEGIN PRIVATE KEY-----\n" + key + "\n-----END PRIVATE KEY-----\n");
  }

  @ParameterizedTest
  @MethodSource("examples")
  void example_always_loads(Example example) {
    String text =
        example
            .text()
            .replace("/etc/", Manual.FILES + "/etc/")
            .replace("/run/keys/", secrets + "/");

    assertThatNoException()
        .as(example.place())
        .isThrownBy(
            () -> {
              switch (example.language()) {
                case "xml" -> xml(text);
                case "yaml" -> yaml(new Example(example.place(), "yaml", text));
                case "properties" -> properties(text);
                default -> Value.parseJson(text);
              }
            });
  }

  private static void xml(String text) throws ClassNotFoundException {
    Xml xml = Xml.parse("<example>" + text + "</example>");
    for (Xml dependency : xml.all("//dependency[groupId='dev.regate']")) {
      assertThat(Poms.published())
          .map(pom -> pom.text("artifactId"))
          .contains(dependency.text("artifactId"));
      assertThat(dependency.text("version")).isIn("", Poms.of(".").text("version"));
    }
    for (String filter : xml.texts("//filter-class")) {
      assertThat(Class.forName(filter)).isAssignableTo(Filter.class);
    }
    settings(
        xml.all("//init-param").stream()
            .collect(toMap(each -> each.text("param-name"), each -> each.text("param-value"))),
        "Servlet filter");
  }

  private void yaml(Example example) throws IOException {
    for (Object document : Manual.yamlDocuments(example)) {
      if (document instanceof Map<?, ?> map) {
        boolean isOpas = map.keySet().stream().anyMatch(OPA_SECTIONS::contains);
        if (isOpas) {
          opaConfig(Files.writeString(folder.resolve("config.yaml"), example.text()));
        }
        Map<String, String> flat = new HashMap<>();
        map.forEach((name, value) -> flatten(name.toString(), value, flat));
        prefixed(flat, isOpas ? "regate serve" : "Spring Boot|regate serve");
      }
    }
  }

  private static void flatten(String name, Object value, Map<String, String> flat) {
    if (value instanceof Map<?, ?> map) {
      map.forEach((key, inner) -> flatten(name + "." + key, inner, flat));
    } else if (value instanceof List<?> list) {
      flat.put(name, list.stream().map(String::valueOf).collect(joining(",")));
    } else {
      flat.put(name, String.valueOf(value));
    }
  }

  private static void properties(String text) throws IOException {
    var properties = new Properties();
    properties.load(new StringReader(text));
    prefixed(
        properties.stringPropertyNames().stream()
            .collect(toMap(name -> name, properties::getProperty)),
        "Spring Boot");
  }

  private static void prefixed(Map<String, String> properties, String adapter) {
    settings(
        properties.keySet().stream()
            .filter(name -> name.startsWith(PREFIX))
            .collect(toMap(name -> name.substring(PREFIX.length()), properties::get)),
        adapter);
  }

  private static void settings(Map<String, String> settings, String adapter) {
    Map<String, String> ofCore = new HashMap<>(settings);
    SettingsPageTest.column(adapter, "Name").forEach(ofCore::remove);
    Readers.read(ofCore);
  }

  /** Reads as an engine does, which would go on to call the example's servers. */
  private static void opaConfig(Path file) {
    Section config = LayeredConfig.EMPTY.with(file, Map.of()).read();
    var settings =
        new EvaluationSettings(
            StandardBuiltins.BY_NAME,
            Limits.defaults(),
            Clock.systemUTC(),
            System::nanoTime,
            false,
            null);
    try (var plane = new ControlPlane(config, Clock.systemUTC(), null)) {
      new ConfiguredBundles(
          config,
          plane,
          new PolicyStore(
              new SourceCompiler(new PolicyCompiler(settings, null, false)),
              Set.of(),
              new RuntimeDocument(List.of(), RegoObject.empty()),
              new LoadChecks(settings, JavaMapping.STANDARD, false)));
      LogText.fromOpa(plane);
      config.handOver("regate");
      config.finish();
    }
  }
}
