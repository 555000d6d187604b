package dev.regate.cli;

import dev.regate.PolicyEngine;
import dev.regate.Value;
import dev.regate.YamlVersion;
import dev.regate.cli.common.Console;
import dev.regate.cli.common.LoadOptions;
import dev.regate.spi.Documents;
import dev.regate.tool.ExpressionQuery;
import dev.regate.tool.Workspace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The flags that give a query, its input and its policies. */
final class QueryOptions {
  record Loaded(ExpressionQuery query, @Nullable Value input) {}

  @Parameters(arity = "0..1", paramLabel = "QUERY", description = "Such as data.shop.allow.")
  @Nullable String query;

  @Option(names = "--stdin", description = "Read the query from standard input.")
  boolean stdinQuery;

  @Option(
      names = {"-d", "--data"},
      paramLabel = "PATH",
      description =
          "Load a policy or data file, or a folder. prefix:PATH puts data under a prefix.")
  List<String> paths = new ArrayList<>();

  @Option(
      names = {"-b", "--bundle"},
      paramLabel = "PATH",
      description = "Load a bundle's folder or .tar.gz file.")
  List<String> bundles = new ArrayList<>();

  @Option(
      names = {"-i", "--input"},
      paramLabel = "FILE",
      description = "Read the input from a JSON or YAML file.")
  @Nullable Path inputFile;

  @Option(
      names = {"-I", "--stdin-input"},
      description = "Read the input from standard input.")
  boolean stdinInput;

  @Option(names = "--package", paramLabel = "NAME", description = "Run the query in a package.")
  @Nullable String packageName;

  @Option(
      names = "--import",
      paramLabel = "PATH",
      description = "Import a path, such as data.shop, for use in the query.")
  List<String> imports = new ArrayList<>();

  @Mixin SchemaOption schemas = new SchemaOption();

  static void require(boolean valid, String rule) {
    if (!valid) {
      throw new IllegalArgumentException(rule);
    }
  }

  /** Reads and compiles all that the flags name. */
  Loaded load(PolicyEngine.Builder engine, LoadOptions load, boolean strict, Console console) {
    require((query != null) != stdinQuery, "give either a query or --stdin");
    require(!(stdinQuery && stdinInput), "give --stdin or --stdin-input, but not both");
    require(!(stdinInput && inputFile != null), "give --input or --stdin-input, but not both");
    String text = query == null ? Documents.readRego(ExpressionQuery.FILE, console.in()) : query;
    Value input = input(console, load.yamlVersion());
    load.addPaths(paths, engine);
    load.addBundles(bundles, engine);
    Workspace workspace = strict ? engine.workspace().strict() : engine.workspace();
    return new Loaded(schemas.applyTo(workspace).query(text, packageName, imports), input);
  }

  private @Nullable Value input(Console console, YamlVersion yaml) {
    if (stdinInput) {
      return Documents.read("<stdin>", console.in(), yaml);
    }
    return inputFile == null ? null : Documents.read(inputFile, yaml);
  }
}
