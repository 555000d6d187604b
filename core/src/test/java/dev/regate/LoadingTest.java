package dev.regate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoadingTest {
  private static final String POLICY = "package t\ndefault p := 0\np := [`é\n`, data.a.b]\n";
  private static final Outcome EXPECTED = new Outcome.Defined(Value.of(List.of("é\n", 1)));

  @TempDir Path folder;

  private void write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
  }

  private PolicyEngine load() {
    return PolicyEngine.builder().policies(folder).build();
  }

  @ParameterizedTest
  @CsvSource({"UTF-8,true", "UTF-16LE,true", "UTF-16BE,true", "UTF-16LE,false", "UTF-16BE,false"})
  void folder_savedOnWindows_readsAsCleanFiles(String charset, boolean marked) throws IOException {
    String mark = marked ? "\uFEFF" : "";
    Files.write(folder.resolve("t.rego"), (mark + POLICY.replace("\n", "\r\n")).getBytes(charset));
    Files.write(folder.resolve("data.yaml"), (mark + "a:\r\n  b: 1\r\n").getBytes(charset));

    assertThat(load().query("t/p").evaluate()).isEqualTo(EXPECTED);
  }

  @Test
  void data_inFolders_isMergedAtTheFoldersPaths() throws IOException {
    write("a/any.json", "{\"b\": 1}");
    write("a/other.yml", "c: &c {d: yes, e: '1', f: 0x10, g: 2020-01-01}\nh: {<<: *c, d: ~}");

    assertThat(load().query("a").evaluate())
        .isEqualTo(
            new Outcome.Defined(
                Value.parseJson(
                    """
        {"b": 1, "c": {"d": true, "e": "1", "f": 16, "g": "2020-01-01"},
         "h": {"d": null, "e": "1", "f": 16, "g": "2020-01-01"}}
        """)));
  }

  @Test
  void folder_withSeveralBadFiles_reportsEach() throws IOException {
    write("a.json", "{\"k\": 1}");
    write("b.json", "{\"k\": 2}");
    write("c.json", "{\n\"k\": }");
    write("d.yaml", "&loop [*loop]");
    Files.write(folder.resolve("e.rego"), "package t\n# é".getBytes(StandardCharsets.ISO_8859_1));

    assertThatExceptionOfType(PolicyException.class)
        .isThrownBy(this::load)
        .withMessageContainingAll(
            "is already set",
            "c.json:2:",
            "d.yaml: depth_limit_error",
            "e.rego:2:3: load_error: the file is not valid UTF-8");
  }

  @Test
  void folder_laidOutAsAConfigMap_loadsEachFileOnce() throws IOException {
    write("..2026/t.rego", POLICY);
    write("a/data.json", "{\"b\": 1}");
    Files.createSymbolicLink(folder.resolve("..data"), Path.of("..2026"));
    Files.createSymbolicLink(folder.resolve("t.rego"), Path.of("..data/t.rego"));

    assertThat(load().query("t/p").evaluate()).isEqualTo(EXPECTED);
  }

  @Test
  void classpath_folderInAJar_loads() throws IOException {
    Path jar = folder.resolve("policies.jar");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      for (Map.Entry<String, String> file :
          Map.of("rules/", "", "rules/t.rego", POLICY, "rules/a/data.json", "{\"b\": 1}")
              .entrySet()) {
        out.putNextEntry(new JarEntry(file.getKey()));
        out.write(file.getValue().getBytes(StandardCharsets.UTF_8));
      }
    }
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, null)) {
      assertThat(PolicyEngine.builder().classpath("rules", loader).build().query("t/p").evaluate())
          .isEqualTo(EXPECTED);
    }
  }
}
