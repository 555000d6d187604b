package dev.regate.benchmarks;

import static dev.regate.benchmarks.Table.number;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Measures a small policy in fresh JVMs with default flags. */
final class ColdReport {
  private static final int SAMPLES = 9;
  private static final String POLICY = "orders.rego";
  private static final String INPUT =
      """
      {"method": "GET", "path": "/orders/7", "user": {"roles": ["sales"], "orders": ["3", "7"]}}
      """;

  private record Sample(long loadNanos, long decisionNanos, long evalNanos) {}

  private final Path folder;
  private final List<Sample> ours = new ArrayList<>();
  private final List<Sample> theirs = new ArrayList<>();

  private ColdReport(Path folder) {
    this.folder = folder;
  }

  /** The two jars take turns, so that the machine's drift falls on both. */
  static void run(Path jar, @Nullable Path beside) throws IOException, InterruptedException {
    try (Scratch scratch = new Scratch()) {
      ColdReport report = new ColdReport(scratch.path());
      report.writeFiles();
      for (int i = 0; i < SAMPLES; i++) {
        report.ours.add(report.sample(jar));
        if (beside != null) {
          report.theirs.add(report.sample(beside.toAbsolutePath()));
        }
      }
      report.print();
    }
  }

  private void writeFiles() throws IOException {
    Files.writeString(folder.resolve(POLICY), Workloads.modules("orders").get(0));
    Files.writeString(folder.resolve("input.json"), INPUT);
    // A copy, so that no class of the engine can come from the benchmarks' jar.
    String program = ColdStart.class.getName().replace('.', '/') + ".class";
    Files.createDirectories(folder.resolve(program).getParent());
    try (InputStream code = ColdStart.class.getResourceAsStream("/" + program)) {
      Files.copy(Objects.requireNonNull(code), folder.resolve(program));
    }
  }

  private Sample sample(Path jar) throws IOException, InterruptedException {
    List<String> times =
        java("-cp", jar + File.pathSeparator + ".", ColdStart.class.getName(), POLICY)
            .lines()
            .toList();
    long start = System.nanoTime();
    String answer =
        java("-jar", jar.toString(), "eval", "-d", POLICY, "-i", "input.json", "data.shop.allow");
    long eval = System.nanoTime() - start;
    if (!answer.contains("\"value\": true")) {
      throw new IOException(jar + " gives the wrong answer: " + answer);
    }
    return new Sample(Long.parseLong(times.get(0)), Long.parseLong(times.get(1)), eval);
  }

  private String java(String... arguments) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(LoadReport.JAVA));
    command.addAll(List.of(arguments));
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(String.join(" ", command) + " has ended with " + process.exitValue());
    }
    return output;
  }

  private void print() {
    Table table =
        new Table(
            "A ten-line policy in a fresh JVM, median of " + SAMPLES,
            "Step",
            "This jar, ms",
            "The other, ms",
            "Ratio");
    row(table, "Load", Sample::loadNanos);
    row(table, "First decision", Sample::decisionNanos);
    row(table, "`regate eval`, the whole process", Sample::evalNanos);
  }

  private void row(Table table, String step, ToDoubleFunction<Sample> nanos) {
    double own = Summary.of(ours, nanos).median();
    double other = theirs.isEmpty() ? Double.NaN : Summary.of(theirs, nanos).median();
    table.row(step, number(own / 1e6), number(other / 1e6), number(own / other));
  }
}
