package dev.regate.spring.aot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.reflection;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.resource;

import dev.regate.Value;
import dev.regate.spring.internal.ClassIndex;
import dev.regate.spring.internal.aot.StarterHints;
import java.io.IOException;
import java.lang.reflect.Member;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

/** Keeps the hints and the jars' own metadata in step with the code and its libraries. */
class HintsTest {
  private static final Pattern PROBE =
      Pattern.compile("(?:Classpath\\.has\\(|anyBean\\(\\s*beans,)\\s*\"([\\w.]+)\"");

  @Test
  void starterHints_forEachClassThatIsAskedForByName_exist() throws IOException {
    var hints = new RuntimeHints();
    new StarterHints().registerHints(hints, getClass().getClassLoader());
    List<String> probed = new ArrayList<>();
    try (Stream<Path> files = Files.walk(Path.of("../spring-starter/src/main/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        PROBE.matcher(Files.readString(file)).results().forEach(name -> probed.add(name.group(1)));
      }
    }

    assertThat(ClassIndex.load(probed, null))
        .hasSizeGreaterThan(15)
        .allMatch(type -> reflection().onType(type).test(hints));
    assertThat(hints)
        .matches(
            resource()
                .forResource("dev/regate/spring/autoconfigure/spring-configuration-metadata.json"));
  }

  @Test
  void metadata_ofTheJars_namesMembersThatTheLibrariesDeclare() throws IOException {
    Resource[] files =
        new PathMatchingResourcePatternResolver()
            .getResources("classpath*:META-INF/native-image/dev.regate/*/reflect-config.json");

    assertThat(files).hasSize(3);
    for (Resource file : files) {
      for (Value entry : Value.parseJson(file.getContentAsString(UTF_8)).asList()) {
        for (Class<?> type : ClassIndex.load(List.of(name(entry)), null)) {
          // Plain Netty's OpenSSL classes need a native library that the tests lack.
          if (!type.getName().startsWith("io.netty.handler.ssl.")) {
            assertDeclared(entry, "methods", type.getDeclaredMethods());
            assertDeclared(entry, "fields", type.getDeclaredFields());
          }
        }
      }
    }
  }

  private static void assertDeclared(Value entry, String kind, Member[] declared) {
    for (Value member : entry.field(kind).map(Value::asList).orElse(List.of())) {
      assertThat(declared).as(name(entry)).extracting(Member::getName).contains(name(member));
    }
  }

  private static String name(Value entry) {
    return entry.field("name").orElseThrow().asString();
  }
}
