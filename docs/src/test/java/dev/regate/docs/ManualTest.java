package dev.regate.docs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.internal.language.parse.RegoParser;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.problem.SourceText;
import java.io.IOException;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ManualTest {
  private static final Pattern TYPE =
      Pattern.compile("^(public |final )*(class|record|interface) ", Pattern.MULTILINE);
  private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]*))?\\)");

  /** What an example that is only a few statements may take for granted. */
  private static final String AROUND_STATEMENTS =
      """
      import dev.regate.*;
      import dev.regate.authz.*;
      import dev.regate.servlet.*;
      import dev.regate.spring.*;
      import jakarta.servlet.*;
      import jakarta.servlet.http.*;
      import java.nio.file.*;
      import java.time.*;
      import java.util.*;
      import org.springframework.security.config.annotation.web.builders.HttpSecurity;

      class Example {
        PolicyEngine engine;
        Authorizer authorizer;
        ServletContext servletContext;
        HttpServletRequest request;
        HttpSecurity http;
        RegateAuthorizationManager regate;

        void run() throws Exception {
          %s
        }
      }
      """;

  static Stream<Example> javaExamples() {
    return Manual.examples("java");
  }

  static Stream<Example> regoExamples() {
    return Manual.examples("rego");
  }

  @ParameterizedTest
  @MethodSource("javaExamples")
  void javaExample_always_compiles(Example block, @TempDir Path classes) {
    String example = block.text();
    JavaFileObject source =
        new SimpleJavaFileObject(URI.create("string:///Example.java"), JavaFileObject.Kind.SOURCE) {
          @Override
          public String getCharContent(boolean ignoreEncodingErrors) {
            return TYPE.matcher(example).find()
                ? example
                : AROUND_STATEMENTS.replace("%s", example);
          }

          @Override
          public boolean isNameCompatible(String simpleName, Kind kind) {
            return !simpleName.endsWith("-info");
          }
        };
    StringWriter errors = new StringWriter();
    boolean compiles =
        ToolProvider.getSystemJavaCompiler()
            .getTask(
                errors,
                null,
                null,
                List.of("-proc:none", "-d", classes.toString()),
                null,
                List.of(source))
            .call();

    assertThat(compiles).as("%s", errors).isTrue();
  }

  @ParameterizedTest
  @MethodSource("regoExamples")
  void regoExample_always_parses(Example block) {
    String example = block.text();
    Problems problems = new Problems();
    RegoParser.module(
        new SourceText(
            block.toString(),
            example.contains("package ") ? example : "package example\n" + example),
        null,
        256,
        problems);

    assertThat(problems.inSourceOrder()).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("dev.regate.docs.Manual#pages")
  void links_withinTheProject_leadSomewhere(Path page) throws IOException {
    for (MatchResult link :
        LINK.matcher(Files.readString(page).replaceAll("(?s)```.*?```|`[^`]*`", ""))
            .results()
            .toList()) {
      Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));

      assertThat(target).exists();
      if (link.group(2) != null) {
        assertThat(
                Files.readAllLines(target).stream()
                    .filter(line -> line.startsWith("#"))
                    .map(ManualTest::anchor))
            .contains(link.group(2));
      }
    }
  }

  @Test
  void readme_always_linksToEveryPageOfTheManual() {
    String readme = Manual.read(Path.of("../README.md"));

    assertThat(Manual.pages())
        .filteredOn(page -> !page.startsWith(".."))
        .allSatisfy(
            page ->
                assertThat(readme)
                    .contains("(docs/%s/%s)".formatted(page.getParent(), page.getFileName())));
  }

  private static String anchor(String heading) {
    return heading.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").strip().replace(' ', '-');
  }
}
