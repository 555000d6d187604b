package dev.regate.spi;

import dev.regate.Limits;
import dev.regate.PolicyException;
import dev.regate.Value;
import dev.regate.YamlVersion;
import dev.regate.internal.language.builtin.text.FloatVerbs;
import dev.regate.internal.language.compile.PolicyCompiler;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.value.JsonReader;
import dev.regate.internal.language.yaml.YamlReader;
import dev.regate.internal.operations.source.SourceReader;
import dev.regate.internal.operations.source.TextDecoder;
import dev.regate.internal.operations.source.YamlFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON, YAML and Rego text exactly as the engine does. Use it in a server or a tool that must
 * understand a file in the same way as the engine.
 */
public final class Documents {
  private Documents() {}

  /**
   * Parses JSON as OPA does. If an object repeats a key, the last value wins, whereas {@link
   * Value#parseJson} throws.
   *
   * @throws IllegalArgumentException if the JSON is malformed or nests deeper than {@code maxDepth}
   */
  public static Value parseJson(String json, int maxDepth) {
    return JsonReader.keepingLastKey(maxDepth).read(json);
  }

  /**
   * Converts a double to a Rego number that is written as OPA writes it, with the fewest digits.
   * The digits matter because a policy can turn the number into text.
   *
   * @throws IllegalArgumentException if the value is NaN or infinite
   */
  public static Value number(double value) {
    return parseJson(FloatVerbs.shortest(value), 1);
  }

  /**
   * Parses the first document of a YAML text.
   *
   * @throws IllegalArgumentException if the YAML is malformed or nests deeper than {@code maxDepth}
   */
  public static Value parseYaml(String yaml, int maxDepth, YamlVersion version) {
    return YamlReader.read(yaml, maxDepth, version);
  }

  /**
   * Reads a JSON or YAML file, in any encoding that {@link #decode} accepts. The file may be a
   * pipe. YAML is read as version 1.1.
   *
   * @throws PolicyException if the file cannot be read or parsed. The message names the file and
   *     the line.
   */
  public static Value read(Path file) {
    return read(file, YamlVersion.V1_1);
  }

  /** Reads a file as {@link #read(Path)} does, with the given version of YAML. */
  public static Value read(Path file, YamlVersion version) {
    return reading(version, reader -> reader.document(file));
  }

  /**
   * Reads JSON or YAML from a stream as {@link #read(Path, YamlVersion)} reads a file, and closes
   * the stream.
   *
   * @param name the file name to show in error messages
   */
  public static Value read(String name, InputStream content, YamlVersion version) {
    return reading(version, reader -> reader.document(name, content));
  }

  /**
   * Reads the text of a Rego module or query from a stream, and closes the stream.
   *
   * @param name the file name to show in error messages
   * @throws PolicyException if the content is not text, or exceeds the default size limit of a
   *     module
   */
  public static String readRego(String name, InputStream content) {
    return reading(YamlVersion.V1_1, reader -> reader.rego(name, content)).text();
  }

  /**
   * Decodes the bytes of a UTF-8 or UTF-16 file. A byte-order mark is dropped, and line endings
   * become LF.
   *
   * @throws IOException if the bytes are in neither encoding. The message does not quote the file's
   *     content.
   */
  public static String decode(byte[] file) throws IOException {
    return TextDecoder.text(file);
  }

  private static <T> T reading(YamlVersion version, Function<SourceReader, @Nullable T> read) {
    Problems problems = new Problems();
    T value = read.apply(new SourceReader(Limits.defaults(), new YamlFiles(version), problems));
    PolicyCompiler.failOn(problems);
    return Objects.requireNonNull(value);
  }
}
