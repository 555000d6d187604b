package dev.regate.testkit;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.regate.PolicyEngine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A published policy, with the answers that OPA gave. */
record Scenario(Path folder, JsonNode recording) {
  /** Returns the folder of scenarios, or skips the calling test where it is absent. */
  static Path root() {
    Path root = Path.of(System.getProperty("regate.shared", "../shared"), "scenarios");
    assumeTrue(Files.isDirectory(root), () -> "no scenarios at " + root);
    return root;
  }

  /** Returns the scenarios that record {@code requests}, or {@code evaluations}. */
  static List<Scenario> having(String kind) throws IOException {
    var scenarios = new ArrayList<Scenario>();
    try (Stream<Path> folders = Files.list(root())) {
      for (Path folder : folders.sorted().toList()) {
        Path file = folder.resolve("scenario.json");
        if (Files.exists(file)) {
          scenarios.add(new Scenario(folder, new ObjectMapper().readTree(file.toFile())));
        }
      }
    }
    return scenarios.stream().filter(scenario -> scenario.recording.has(kind)).toList();
  }

  String name() {
    return folder.getFileName().toString();
  }

  PolicyEngine.Builder engine() {
    Path[] files =
        Stream.of("policy.rego", "data.json")
            .map(folder::resolve)
            .filter(Files::exists)
            .toArray(Path[]::new);
    return PolicyEngine.builder().policies(files);
  }
}
