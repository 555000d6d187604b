package dev.regate.internal.operations.source;

import dev.regate.YamlVersion;
import dev.regate.internal.language.problem.SourceText;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.yaml.YamlReader;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** How one engine reads its YAML files. Thread-safe. */
public final class YamlFiles {
  /** YAML 1.1, with no warning. */
  public static final YamlFiles PLAIN = new YamlFiles(YamlVersion.V1_1);

  private static final int MOST_WARNINGS = 100;

  private final @Nullable YamlVersion chosen;
  private final Set<String> warnedOf = ConcurrentHashMap.newKeySet();

  /** Without a version it reads 1.1, and warns once of each file that 1.2 would read otherwise. */
  public YamlFiles(@Nullable YamlVersion chosen) {
    this.chosen = chosen;
  }

  public YamlVersion version() {
    return chosen == null ? YamlVersion.V1_1 : chosen;
  }

  /** Returns one that reads the same values, and never warns. */
  YamlFiles quiet() {
    return new YamlFiles(version());
  }

  RegoValue read(SourceText file, int maxDepth) {
    if (chosen != null) {
      return YamlReader.read(file.text(), maxDepth, chosen);
    }
    AtomicBoolean first = new AtomicBoolean(true);
    return YamlReader.readNotingOldBooleans(
        file.text(),
        maxDepth,
        (word, offset) -> {
          if (first.getAndSet(false)
              && warnedOf.size() < MOST_WARNINGS
              && warnedOf.add(file.name())) {
            LoggerFactory.getLogger("dev.regate.config")
                .warn(
                    "{}: `{}` is read as a boolean, but YAML 1.2 and OPA after 1.20 read it as a string."
                        + " Quote it, write true or false, or set yaml-version to 1.1 or 1.2",
                    file.at(offset),
                    word);
          }
        });
  }
}
