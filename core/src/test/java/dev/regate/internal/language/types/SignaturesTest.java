package dev.regate.internal.language.types;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.regate.Value;
import dev.regate.YamlVersion;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.builtin.network.NetworkBuiltins;
import dev.regate.internal.language.builtin.network.TlsSources;
import dev.regate.internal.language.builtin.registry.StandardBuiltins;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class SignaturesTest {
  @Test
  void signatures_againstOpasDeclarations_areTheSame() throws IOException {
    Path file =
        Path.of(System.getProperty("regate.shared", "../../shared"), "rego-cases/builtins.jsonl");
    assumeTrue(Files.exists(file), () -> file + " is absent");
    Map<String, Signature> declared = new TreeMap<>();
    ObjectMapper json = new ObjectMapper();
    for (String line : Files.readAllLines(file)) {
      JsonNode builtin = json.readTree(line);
      JsonNode function = builtin.get("decl");
      if (!function.has("variadic")) {
        declared.put(
            builtin.get("name").asText(),
            new Signature(types(function.path("args")), type(function.path("result"))));
      }
    }
    assertThat(Signatures.names()).isEqualTo(declared.keySet());
    declared.forEach(
        (name, signature) -> assertThat(Signatures.of(name)).as(name).isEqualTo(signature));
  }

  @Test
  void signatures_inTheEngine_eachHaveABuiltinOfThatArity() {
    var network =
        new NetworkBuiltins(
            List.of(), new TlsSources(List.of(), List.of()), Clock.systemUTC(), YamlVersion.V1_1);
    Builtins builtins = new StandardBuiltins(YamlVersion.V1_1, network);
    // Assignment and unification are syntax to the engine, and print has no signature.
    assertThat(builtins.names())
        .containsAll(
            Signatures.names().stream().filter(name -> !name.matches("assign|eq")).toList());
    assertThat(builtins.names().stream().map(builtins::get))
        .filteredOn(builtin -> !builtin.name().equals("print"))
        .allSatisfy(
            builtin ->
                assertThat(Signatures.of(builtin.name()).parameters())
                    .as(builtin.name())
                    .hasSize(builtin.arity()));
  }

  private static List<Type> types(JsonNode list) {
    List<Type> types = new ArrayList<>();
    list.forEach(each -> types.add(type(each)));
    return types;
  }

  private static Type type(JsonNode type) {
    JsonNode rest = type.get("dynamic");
    String name = type.path("type").asText("any");
    return switch (name) {
      case "any" -> Types.union(types(type.path("of")));
      case "set" -> new Type.SetOf(type(type.path("of")));
      case "array" ->
          new Type.ArrayOf(types(type.path("static")), rest == null ? null : type(rest));
      case "object" -> {
        Map<RegoValue, Type> fields = new HashMap<>();
        for (JsonNode field : type.path("static")) {
          fields.put(RegoString.of(field.get("key").asText()), type(field.get("value")));
        }
        yield new Type.ObjectOf(
            fields,
            rest == null ? null : new Type.Entry(type(rest.get("key")), type(rest.get("value"))));
      }
      default -> new Type.Scalar(Value.Kind.valueOf(name.toUpperCase(Locale.ROOT)));
    };
  }
}
