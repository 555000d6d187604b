package dev.regate;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Keeps the metadata for native images in step with the code. */
class NativeImageMetadataTest {
  private static final Path RESOURCES = Path.of("src/main/resources");
  private static final Path METADATA =
      RESOURCES.resolve("META-INF/native-image/dev.regate/regate-core");
  private static final Pattern CACHE =
      Pattern.compile("Caffeine\\.newBuilder\\(\\).*?build\\(", Pattern.DOTALL);
  private static final Pattern OPTION =
      Pattern.compile(
          "(?<=\\.)((maximum|weak|soft|expire|refresh)[A-Z]\\w+|recordStats|\\w+Listener)(?=\\()");

  @Test
  void resources_ofTheJar_areAllIncluded() throws IOException {
    List<String> patterns =
        read("resource-config.json")
            .field("resources")
            .flatMap(resources -> resources.field("includes"))
            .orElseThrow()
            .asList()
            .stream()
            .map(include -> include.field("pattern").orElseThrow().asString())
            .toList();

    assertThat(files(RESOURCES.resolve("dev")))
        .isNotEmpty()
        .map(file -> RESOURCES.relativize(file).toString().replace('\\', '/'))
        .allMatch(name -> patterns.stream().anyMatch(name::matches));
  }

  /** Caffeine finds a class by name for each combination of options. */
  @Test
  void caches_ofThePublishedModules_haveTheirClassesRegistered() throws Exception {
    Set<String> needed = new TreeSet<>();
    for (String module :
        List.of("core", "servlet-filter", "grpc-interceptor", "mcp", "spring-starter")) {
      for (Path file : files(Path.of("..", module, "src/main/java"))) {
        for (MatchResult cache : CACHE.matcher(Files.readString(file)).results().toList()) {
          needed.addAll(classesOf(cache.group()));
        }
      }
    }

    assertThat(needed).isNotEmpty();
    assertThat(read("reflect-config.json").asList())
        .map(type -> type.field("name").orElseThrow().asString())
        .containsAll(needed);
  }

  private static List<String> classesOf(String code) throws ReflectiveOperationException {
    Caffeine<Object, Object> builder = Caffeine.newBuilder();
    for (String option : OPTION.matcher(code).results().map(MatchResult::group).toList()) {
      builder =
          switch (option) {
            case "maximumSize" -> builder.maximumSize(1);
            case "maximumWeight" -> builder.maximumWeight(1).weigher((key, value) -> 1);
            case "weakKeys" -> builder.weakKeys();
            case "weakValues" -> builder.weakValues();
            case "expireAfterWrite" -> builder.expireAfterWrite(Duration.ofDays(1));
            default -> throw new AssertionError("add a case for " + option);
          };
    }
    Object cache = builder.build().asMap();
    Field nodes =
        Class.forName(Caffeine.class.getPackageName() + ".BoundedLocalCache")
            .getDeclaredField("nodeFactory");
    nodes.setAccessible(true);
    List<String> names = new ArrayList<>();
    for (Object part : List.of(cache, nodes.get(cache))) {
      for (Class<?> type = part.getClass();
          type.getSimpleName().matches("[A-Z]+");
          type = type.getSuperclass()) {
        names.add(type.getName());
      }
    }
    return names;
  }

  private static Value read(String name) throws IOException {
    return Value.parseJson(Files.readString(METADATA.resolve(name)));
  }

  private static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).toList();
    }
  }
}
