package dev.regate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Runs the engine in a JVM that says it is a native image, and in one that does not. */
class NativeImageTest {
  private static final String GENERATED = "dev.regate.internal.language.eval.BodyCompiled";

  private record Run(List<String> lines, String loadedClasses) {}

  private static Run image = new Run(List.of(), "");
  private static Run jvm = image;

  public static class Account {
    public String getName() {
      return "ana";
    }
  }

  public record Flattened(@JsonUnwrapped Account account) {}

  public record Holder(Account account) {}

  static final class Program {
    private Program() {}

    public static void main(String[] args) throws Exception {
      String policy =
          """
          package p
          hot if { some n in input.numbers; n > input.least }
          active if not input.suspended
          holder_active if not input.account.suspended
          """;
      try (PolicyEngine engine = PolicyEngine.builder().module("p.rego", policy).build()) {
        int holds = 0;
        for (int i = 0; i < 1000; i++) {
          Object input = Map.of("numbers", List.of(1, 500), "least", i);
          holds += engine.query("p/hot").evaluate(input) instanceof Outcome.Defined ? 1 : 0;
        }
        System.out.println("hot " + holds);
        Account hidden = withoutVisibleMembers();
        print("registered", engine.query("p/active"), new Account());
        print("subclass", engine.query("p/active"), hidden);
        print("property", engine.query("p/holder_active"), new Holder(hidden));
        print("unwrapped", engine.query("p/active"), new Flattened(hidden));
      }
    }

    private static void print(String label, Query query, Object input) {
      String outcome;
      try {
        outcome = query.evaluate(input).toString();
      } catch (IllegalArgumentException refused) {
        outcome = refused.getMessage();
      }
      System.out.println(label + " " + outcome);
    }

    /** This is how an image shows a subclass that was not registered. */
    private static Account withoutVisibleMembers() throws ReflectiveOperationException {
      ClassWriter writer = new ClassWriter(0);
      String parent = Type.getInternalName(Account.class);
      writer.visit(Opcodes.V17, Opcodes.ACC_PUBLIC, "dev/regate/Suspended", null, parent, null);
      Class<?> type = MethodHandles.lookup().defineClass(writer.toByteArray());
      Field unsafe = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
      unsafe.setAccessible(true);
      return (Account)
          unsafe
              .getType()
              .getMethod("allocateInstance", Class.class)
              .invoke(unsafe.get(null), type);
    }
  }

  @BeforeAll
  static void runBoth(@TempDir Path folder) throws Exception {
    image = run(folder, "-Dorg.graalvm.nativeimage.imagecode=runtime");
    jvm = run(folder, "-Dunused");
  }

  private static Run run(Path folder, String option) throws Exception {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Xlog:class+load:file=loaded.log::filecount=0",
                option,
                "-cp",
                System.getProperty("java.class.path"),
                Program.class.getName())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    Path log = folder.resolve("loaded.log");
    Run run = new Run(output.lines().toList(), Files.readString(log));
    Files.delete(log);
    return run;
  }

  @Test
  void hotRule_inAnImage_givesTheSameAnswersAndDefinesNoClass() {
    assertThat(jvm.lines()).contains("hot 500");
    assertThat(jvm.loadedClasses().lines()).anyMatch(line -> line.contains(GENERATED));

    assertThat(image.lines()).contains("hot 500");
    assertThat(image.loadedClasses().lines().filter(line -> line.contains(GENERATED))).isEmpty();
  }

  @Test
  void object_withoutReflectionData_failsTheDecisionThatReadsIt() {
    for (String label : List.of("subclass", "property", "unwrapped")) {
      assertThat(line(jvm, label)).contains("Defined");
      assertThat(line(image, label)).contains("no reflection data for dev.regate.Suspended");
    }
    assertThat(line(image, "registered")).contains("Defined");
  }

  private static String line(Run run, String label) {
    return run.lines().stream().filter(line -> line.startsWith(label)).findAny().orElseThrow();
  }
}
