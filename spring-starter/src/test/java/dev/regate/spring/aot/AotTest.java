package dev.regate.spring.aot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.proxies;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.reflection;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.resource;

import dev.regate.testkit.RawRequest;
import jakarta.persistence.EntityManager;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.boot.SpringApplicationAotProcessor;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.context.aot.AbstractAotProcessor;

/** Processes an application as Spring Boot's build plugins do, and runs the generated code. */
@Tag("aot")
@EnabledIf(
    value = "isWanted",
    disabledReason = "on Spring Boot 3, run it with -Dtest=AotTest -Daot.boot3=true")
class AotTest {
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  /** What the application does without, to keep this test short. */
  private static final String LEFT_OUT =
      "actuate|health|micrometer|grpc|oauth2|[rR]eact|webflux|[cC]lient|[wW]eb[sS]ocket|cache"
          + "|codec|task|netty|ssl";

  private static RuntimeHints hints = new RuntimeHints();
  private static @Nullable Process application;
  private static int port;

  /** It is slow, so a build runs it once, on the line that generates more code. */
  static boolean isWanted() {
    return !SpringBootVersion.getVersion().startsWith("3.") || Boolean.getBoolean("aot.boot3");
  }

  @BeforeAll
  static void buildAndStart(@TempDir Path folder) throws IOException {
    process(folder);
    compile(folder);
    start(folder);
  }

  @AfterAll
  static void stop() throws InterruptedException {
    if (application != null) {
      application.destroyForcibly().waitFor();
    }
  }

  private static List<String> arguments() {
    return List.of(
        "--server.address=127.0.0.1",
        "--server.port=0",
        "--spring.main.banner-mode=off",
        "--regate.policies=classpath:library",
        "--regate.decision=library/allow",
        "--regate.strict-input=true",
        "--regate.limits.evaluation-time=1m",
        ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
            .filter(name -> name.matches("org.*(" + LEFT_OUT + ").*"))
            .collect(Collectors.joining(",", "--spring.autoconfigure.exclude=", "")));
  }

  private static void process(Path folder) {
    var settings =
        AbstractAotProcessor.Settings.builder()
            .sourceOutput(folder.resolve("sources"))
            .resourceOutput(folder.resolve("resources"))
            .classOutput(folder.resolve("classes"))
            .groupId("example")
            .artifactId("library")
            .build();
    new SpringApplicationAotProcessor(Library.class, settings, arguments().toArray(String[]::new)) {
      @Override
      protected void writeHints(RuntimeHints all) {
        hints = all;
        super.writeHints(all);
      }
    }.process();
  }

  private static void compile(Path folder) throws IOException {
    String classes = folder.resolve("classes").toString();
    List<String> options = new ArrayList<>(List.of("-proc:none", "-parameters", "-d", classes));
    options.addAll(List.of("-cp", classes + File.pathSeparator + CLASS_PATH));
    try (Stream<Path> files = Files.walk(folder.resolve("sources"))) {
      files.filter(Files::isRegularFile).map(Path::toString).forEach(options::add);
    }
    var errors = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, errors, errors, options.toArray(String[]::new));
    assertThat(status).as(errors.toString(UTF_8)).isZero();
  }

  private static void start(Path folder) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Dspring.aot.enabled=true",
                "-cp",
                String.join(
                    File.pathSeparator,
                    folder.resolve("classes").toString(),
                    folder.resolve("resources").toString(),
                    CLASS_PATH),
                Library.class.getName()));
    command.addAll(arguments());
    application = new ProcessBuilder(command).redirectErrorStream(true).start();
    BufferedReader output = application.inputReader(UTF_8);
    var log = new StringBuilder();
    for (String line = output.readLine(); line != null; line = output.readLine()) {
      if (line.startsWith("port ")) {
        port = Integer.parseInt(line.substring("port ".length()));
        return;
      }
      log.append(line).append('\n');
    }
    throw new AssertionError("The application did not start:\n" + log);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ana | /open           | 200 | page
          ana | /closed         | 403 |
          eve | /open           | 403 |
          ana | /lend/ana/14    | 200 |
          ana | /lend/ana/15    | 403 |
          ana | /lend/bo/1      | 403 |
          ana | /greet/ana      | 200 |
          ana | /greet/bo       | 403 |
          bo  | /archive        | 200 | bo
          ana | /archive        | 403 |
          ana | /cards          | 200 | [{"owner":"ana"}]
          ana | /masked         | 200 | {"owner":"*"}
          ana | /books/all      | 200 | ["ana"]
          ana | /books/derived  | 200 | ["ana"]
          bo  | /books/declared | 200 | ["bo"]
          """)
  void guard_inGeneratedCode_stillDecides(
      String user, String path, int status, @Nullable String body) throws IOException {
    String credentials = Base64.getEncoder().encodeToString((user + ":secret").getBytes(UTF_8));

    var response = RawRequest.get(path).header("Authorization", "Basic " + credentials).send(port);

    assertThat(response.status()).isEqualTo(status);
    if (body != null) {
      assertThat(response.body()).isEqualTo(body);
    }
  }

  @Test
  void hints_forPoliciesAndData_coverTheUsualAndTheConfiguredFolder() {
    assertThat(hints)
        .matches(resource().forResource("policies/deep/er/app.rego"))
        .matches(resource().forResource("library"))
        .matches(resource().forResource("library/library.rego"))
        .matches(resource().forResource("library/lending/data.json"))
        .matches(resource().forResource("rows/notes.rego").negate());
  }

  @Test
  @SuppressWarnings({"deprecation", "removal"}) // Spring 6 lacks the replacement.
  void hints_forWhatPoliciesRead_coverPropertiesAndSubclasses() {
    assertThat(hints)
        .matches(reflection().onMethod(Library.Loan.class, "days").invoke())
        .matches(reflection().onMethod(Library.Reader.class, "getName").invoke())
        .matches(reflection().onMethod(Library.Child.class, "getAge").invoke())
        .matches(reflection().onMethod(Library.Visitor.class, "name").invoke())
        .matches(reflection().onMethod(Library.Ban.class, "reason").invoke())
        .matches(reflection().onMethod(Library.Book.class, "getOwner").invoke())
        // The engine takes a class that shows no constructor for unregistered.
        .matches(
            reflection()
                .onType(Library.Reader.class)
                .withMemberCategory(MemberCategory.INVOKE_DECLARED_CONSTRUCTORS));
  }

  @Test
  @SuppressWarnings({"deprecation", "removal"}) // Spring 6 lacks the replacement.
  void hints_forGuards_coverAClassThatItsBeanHides() {
    assertThat(hints)
        .matches(
            reflection()
                .onType(Library.Archive.class)
                .withMemberCategory(MemberCategory.INVOKE_DECLARED_METHODS))
        .matches(reflection().onMethod(Library.Bans.class, "find").invoke())
        .matches(proxies().forInterfaces(EntityManager.class));
  }
}
