package dev.regate.docs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.junit.RegoTests;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Runs the Rego tests that the cookbook and the tutorial show, on the policies that they show. */
class RegoExamplesTest {
  @TempDir Path folder;

  @TestFactory
  List<DynamicContainer> cookbook() throws IOException {
    List<Example> blocks = rego("guides/cookbook.md");
    assertThat(blocks.size()).as("each policy is followed by its tests").isPositive().isEven();

    List<DynamicContainer> recipes = new ArrayList<>();
    for (int i = 0; i < blocks.size(); i += 2) {
      recipes.add(tests(blocks.subList(i, i + 1), blocks.get(i + 1)));
    }
    return recipes;
  }

  @TestFactory
  DynamicContainer tutorial() throws IOException {
    List<Example> blocks = rego("start/tutorial.md");
    return tests(blocks.subList(0, blocks.size() - 1), blocks.get(blocks.size() - 1));
  }

  private static List<Example> rego(String page) {
    return Manual.examplesOf(Path.of(page)).stream()
        .filter(example -> example.language().equals("rego"))
        .toList();
  }

  private DynamicContainer tests(List<Example> policy, Example tests) throws IOException {
    Path files = Files.createTempDirectory(folder, "recipe");
    Files.write(files.resolve("policy.rego"), policy.stream().map(Example::text).toList());
    Files.writeString(files.resolve("policy_test.rego"), tests.text());
    return DynamicContainer.dynamicContainer(tests.place(), RegoTests.in(files));
  }
}
