package dev.regate.cli.common;

import dev.regate.PolicyEngine;
import dev.regate.RegoVersion;
import dev.regate.YamlVersion;
import java.io.File;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The flags that say how policies and data are read. */
public final class LoadOptions {
  // C:\policies is a path, and not the prefix C.
  private static final Pattern PREFIXED =
      Pattern.compile("(?![A-Za-z]:\\\\|file://)([^:/\\\\]*):(.+)");

  @Option(
      names = "--ignore",
      split = ",",
      paramLabel = "PATTERN",
      description = "Skip files and folders with this name, such as '.*'.")
  public List<String> ignored = new ArrayList<>();

  @Option(
      names = "--v0-compatible",
      description = "Read all Rego as v0. By default each file's version is detected.")
  boolean v0;

  @Option(names = "--v1-compatible", description = "Read all Rego as v1.")
  boolean v1;

  @Option(
      names = "--yaml-version",
      paramLabel = "VERSION",
      converter = YamlVersions.class,
      description =
          "1.1 (the default) reads YAML's yes, no, on and off as"
              + " booleans, and 1.2 reads them as strings.")
  @Nullable YamlVersion yamlVersion;

  static final class YamlVersions implements ITypeConverter<YamlVersion> {
    @Override
    public YamlVersion convert(String text) {
      return switch (text) {
        case "1.1" -> YamlVersion.V1_1;
        case "1.2" -> YamlVersion.V1_2;
        default -> throw new TypeConversionException("it must be 1.1 or 1.2");
      };
    }
  }

  public YamlVersion yamlVersion() {
    return yamlVersion == null ? YamlVersion.V1_1 : yamlVersion;
  }

  /** Adds files and folders, each of which may be written {@code prefix:path}. */
  public void addPaths(List<String> arguments, PolicyEngine.Builder engine) {
    for (String argument : arguments) {
      Place place = place(argument);
      engine.policies(place.path, place.prefix, ignored);
    }
    pinVersions(engine);
  }

  public void addBundles(List<String> arguments, PolicyEngine.Builder engine) {
    arguments.forEach(argument -> engine.bundle(path(argument), ignored));
    pinVersions(engine);
  }

  private void pinVersions(PolicyEngine.Builder engine) {
    if (v0 || v1) {
      engine.regoVersion(v0 ? RegoVersion.V0 : RegoVersion.V1);
    }
    if (yamlVersion != null) {
      engine.yamlVersion(yamlVersion);
    }
  }

  private record Place(List<String> prefix, Path path) {}

  private static Place place(String argument) {
    Matcher prefixed = PREFIXED.matcher(argument);
    if (!prefixed.matches() || new File(argument).exists()) {
      return new Place(List.of(), path(argument));
    }
    return new Place(
        Stream.of(prefixed.group(1).split("\\.")).filter(part -> !part.isEmpty()).toList(),
        path(prefixed.group(2)));
  }

  private static Path path(String argument) {
    return argument.startsWith("file://") ? Path.of(URI.create(argument)) : Path.of(argument);
  }
}
