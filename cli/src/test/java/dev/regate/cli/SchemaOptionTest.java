package dev.regate.cli;

import static dev.regate.cli.Run.regate;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Whether each policy is refused is as in OPA 1.9, except that OPA crashes on the recursive schema
 * and applies inline schemas without the option.
 */
class SchemaOptionTest {
  private static final String SCHEMA =
      """
      {"type": "object", "additionalProperties": true, "properties": {
        "a": {"type": "string"},
        "tags": {"type": "array", "items": {"type": "string"}},
        "free": {"type": "object"},
        "either": {"anyOf": [{"type": "string"}, {"properties": {"x": {"type": "number"}}}]},
        "both": {"allOf": [{"properties": {"x": {}}}, {"properties": {"y": {}}}]},
        "node": {"$ref": "#/definitions/node"}},
       "definitions": {"node": {"properties": {"size": {"type": "integer"}}}}}
      """;

  @TempDir Path folder;

  @BeforeEach
  void writeSchemas() throws IOException {
    Files.createDirectories(folder.resolve("all/sub"));
    Files.writeString(folder.resolve("one.json"), SCHEMA);
    Files.writeString(folder.resolve("all/input.json"), SCHEMA);
    Files.writeString(folder.resolve("all/sub/my-count.yaml"), "type: number");
    Files.writeString(folder.resolve("bad.json"), "{\"type\": \"wrong\"}");
    Files.writeString(folder.resolve("loop.json"), "{\"properties\": {\"a\": {\"$ref\": \"#\"}}}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          check -s @one.json  |  | input.free.x; input.either.x; input.both.x == input.both.y |
          check -s @one.json  |  | input.b                    | has no key "b"
          check -s @one.json  |  | x := input.node; x.sise    | has no key "sise"
          check -s @one.json  |  | input.tags[_] == 1         | match error
          check -s @one.json  |  | upper(input.node.size)     | upper: invalid argument
          check -s @one.json  |  | input.both.z               | has no key "z"
          check -s @loop.json |  | input.a.a.a                |
          check -s @bad.json  |  | true                       | "wrong" is not a type
          check -s @none.json |  | true                       | none.json
          check -s @all       |  | input.b                    |
          check -s @all       | input: schema.input            | input.b      | has no key "b"
          check               | input: schema.input            | input.b      |
          check -s @all       | input: schema.nope             | true         | undefined schema: schema.nope
          check -s @all       | input.n: schema.sub["my-count"] | input.n == 1; input.other |
          check -s @all       | input.n: schema.sub["my-count"] | input.n == "a" | match error
          check -s @all       | data.acl: schema.input         | data.acl.a; data.other |
          check -s @all       | data.acl: schema.input         | data.acl.b   | has no key "b"
          check               | input.x: {type: string}        | input.x == 1 |
          check -s @all       | input.x: {type: string}        | input.x == 1 | match error
          check -s @one.json  | input.x: {type: string}        | input.x; input.a |
          check -s @one.json  | input.x: {type: string}        | input.b      | has no key "b"
          test -s @one.json   |  | input.b                    | has no key "b"
          eval data.t -s @all -d | input.x: {type: string}        | input.x == 1 | match error
          eval input.b -s @one.json -d |  | true              | undefined ref
          """)
  void schemas_always_giveTypes(String command, String annotation, String body, String error)
      throws IOException {
    String metadata = annotation == null ? "" : "# METADATA\n# schemas:\n#  - " + annotation + "\n";
    Path policy =
        Files.writeString(
            folder.resolve("t.rego"), "package t\n" + metadata + "p if { " + body + " }");

    Run run = regate(command.replace("@", folder + "/") + " " + policy);

    if (error == null) {
      assertThat(run).isEqualTo(new Run(0, "", ""));
    } else {
      assertThat(run.status()).isNotZero();
      assertThat(run.out() + run.err()).contains(error);
    }
  }
}
