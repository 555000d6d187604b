package dev.regate.docs;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;

/** Finds the pages and their examples. */
final class Manual {
  /** Stands for both the working folder and the root of the machine that examples speak of. */
  static final Path FILES = Path.of("src/test/resources/examples").toAbsolutePath();

  private static final Pattern BLOCK =
      Pattern.compile("^( *)```(\\w*)\n(.*?)^\\1```", Pattern.MULTILINE | Pattern.DOTALL);

  private Manual() {}

  /** The project's own pages, such as the README, and those in the manual's four parts. */
  static List<Path> pages() {
    return Stream.of("..", "start", "guides", "reference", "internals")
        .flatMap(folder -> pagesIn(Path.of(folder)).stream())
        .toList();
  }

  private static List<Path> pagesIn(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.toString().endsWith(".md")).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Stream<Example> examples(String... languages) {
    return pages().stream()
        .flatMap(page -> examplesOf(page).stream())
        .filter(example -> List.of(languages).contains(example.language()));
  }

  static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static List<Object> yamlDocuments(Example example) {
    var options = new LoaderOptions();
    options.setAllowDuplicateKeys(false);
    try {
      return StreamSupport.stream(new Yaml(options).loadAll(example.text()).spliterator(), false)
          .toList();
    } catch (RuntimeException e) {
      throw new AssertionError(example + " is no YAML", e);
    }
  }

  static List<Example> examplesOf(Path page) {
    String text = read(page);
    List<Example> found = new ArrayList<>();
    for (Matcher block = BLOCK.matcher(text); block.find(); ) {
      String place = page.getFileName() + ":" + text.substring(0, block.start(3)).lines().count();
      var example =
          new Example(place, block.group(2), block.group(3).indent(-block.group(1).length()));
      found.add(example);
      if (example.language().equals("yaml")) {
        yamlDocuments(example).forEach(document -> addEmbedded(place, document, found));
      }
    }
    return found;
  }

  /** Adds the files of Kubernetes ConfigMaps, and the commands of containers. */
  private static void addEmbedded(String place, Object node, List<Example> found) {
    if (node instanceof List<?> list) {
      list.forEach(item -> addEmbedded(place, item, found));
    } else if (node instanceof Map<?, ?> map) {
      if ("ConfigMap".equals(map.get("kind")) && map.get("data") instanceof Map<?, ?> files) {
        files.forEach(
            (name, text) ->
                found.add(
                    new Example(
                        place + " " + name,
                        name.toString().replaceFirst(".*\\.", ""),
                        text.toString())));
      } else if (map.get("command") instanceof List<?> command) {
        List<?> arguments = map.get("args") instanceof List<?> given ? given : List.of();
        String line =
            Stream.concat(command.stream(), arguments.stream())
                .map(word -> "'" + word + "'")
                .collect(Collectors.joining(" "));
        found.add(new Example(place + " command", "sh", line));
      }
      map.values().forEach(value -> addEmbedded(place, value, found));
    }
  }
}
