package dev.regate.internal.language.builtin.network;

import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.value.RegoString;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files and environment variables that the TLS options of {@code http.send} may name. */
public record TlsSources(List<Path> files, List<String> variables) {
  private static final int LARGEST_FILE = 1 << 20;

  public TlsSources {
    files =
        files.isEmpty()
            ? List.of()
            : files.stream().map(file -> file.toAbsolutePath().normalize()).toList();
    variables = List.copyOf(variables);
  }

  /** Returns the PEM texts that an option gives, in OPA's order: inline, variable, file. */
  List<String> read(RequestOptions request, String option) {
    String variable = request.text(option + "_env_variable");
    String file = request.text(option + "_file");
    return Stream.of(
            request.text(option),
            variable.isEmpty() ? "" : variable(variable),
            file.isEmpty() ? "" : file(file))
        .filter(pem -> !pem.isEmpty())
        .map(pem -> pem.replace("\\n", "\n"))
        .toList();
  }

  private String variable(String name) {
    if (!variables.contains(name)) {
      throw refusal(name, "showEnvironment");
    }
    return nonEmpty(System.getenv(name), name);
  }

  /** Reads at each request, so that a rotated certificate takes effect. */
  private String file(String name) {
    try {
      Path path = Path.of(name).toAbsolutePath().normalize();
      if (!files.contains(path)) {
        throw refusal(name, "allowTlsFiles");
      }
      try (InputStream in = Files.newInputStream(path)) {
        return nonEmpty(new String(in.readNBytes(LARGEST_FILE), StandardCharsets.UTF_8), name);
      }
    } catch (IOException | InvalidPathException e) {
      throw BuiltinException.failure("cannot read " + RegoString.of(name));
    }
  }

  /** An empty source must not fall back to the system's authorities. */
  private static String nonEmpty(@Nullable String pem, String name) {
    if (pem == null || pem.isEmpty()) {
      throw BuiltinException.failure(RegoString.of(name) + " holds no PEM data");
    }
    return pem;
  }

  private static EvaluationException refusal(String name, String setting) {
    return NetworkBuiltins.refusal(
        "http.send: policies may not read " + RegoString.of(name) + "; list it in " + setting);
  }
}
