package dev.regate.cli;

import dev.regate.tool.Workspace;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that gives types to {@code input} and {@code data}. */
final class SchemaOption {
  @Option(
      names = {"-s", "--schema"},
      paramLabel = "PATH",
      description =
          "Check types against a JSON Schema of the input, or against a"
              + " folder of the schemas that METADATA comments name.")
  @Nullable Path path;

  Workspace applyTo(Workspace workspace) {
    return path == null ? workspace : workspace.withSchemas(path);
  }
}
