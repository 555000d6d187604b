package dev.regate.cli;

import com.sun.management.ThreadMXBean;
import dev.regate.Outcome;
import dev.regate.PolicyException;
import dev.regate.cli.common.Console;
import dev.regate.cli.common.Durations;
import dev.regate.cli.common.Exit;
import dev.regate.cli.common.Json;
import dev.regate.cli.common.LoadOptions;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code regate bench}. */
@Command(name = "bench", description = "Time a Rego query.")
final class BenchCommand implements Callable<Integer> {
  /** A batch grows until reading the clock is a negligible part of it. */
  private static final long SHORTEST_BATCH_NANOS = 1_000_000;

  enum Format {
    PRETTY,
    JSON,
    GOBENCH
  }

  private record Sample(long runs, long nanos, long bytes) {}

  @Option(
      names = {"-f", "--format"},
      description = "pretty (the default), json or gobench.")
  Format format = Format.PRETTY;

  @Option(names = "--count", description = "Repeat the measurement this many times. Default: 1.")
  int count = 1;

  @Option(
      names = "--warm-up",
      paramLabel = "DURATION",
      description = "Run the query for this long before measuring. Default: 3s.")
  String warmUp = "3s";

  @Option(
      names = "--time",
      paramLabel = "DURATION",
      description = "Measure this long. Default: 1s.")
  String time = "1s";

  @Option(
      names = "--fail",
      defaultValue = "true",
      fallbackValue = "true",
      description = "Exit with 1 if the result is undefined. Default: true.")
  boolean fail = true;

  @Option(
      names = {"--metrics", "--benchmem", "--optimize-store-for-read-speed"},
      hidden = true)
  boolean onlyMeaningfulToOpa;

  @Mixin QueryOptions asked = new QueryOptions();
  @Mixin LoadOptions load = new LoadOptions();
  @Mixin RunOptions run = new RunOptions("24h");

  private final Console console;

  /** Keeps the JIT from dropping an evaluation whose result nobody reads. */
  @Nullable Outcome last;

  BenchCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    QueryOptions.require(count > 0, "--count must be positive");
    Duration warming = Durations.parse(warmUp);
    Duration measuring = Durations.parse(time);
    try {
      QueryOptions.Loaded loaded = asked.load(run.engine(console), load, false, console);
      if (loaded.query().evaluate(loaded.input()).isEmpty() && fail) {
        console.err().print("undefined result\n");
        return Exit.REFUSED;
      }
      Supplier<Outcome> evaluation = loaded.query().prepare(loaded.input());
      sample(evaluation, warming);
      for (int i = 0; i < count; i++) {
        print(sample(evaluation, measuring));
      }
      return Exit.OK;
    } catch (PolicyException e) {
      (format == Format.JSON ? EvalFormat.JSON : EvalFormat.PRETTY)
          .printErrors(e.problems(), console);
      return Exit.REFUSED;
    }
  }

  private Sample sample(Supplier<Outcome> evaluation, Duration length) {
    ThreadMXBean threads = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
    long allocated = threads.getCurrentThreadAllocatedBytes();
    long runs = 0;
    long nanos = 0;
    int batch = 1;
    do {
      long took = timeBatch(evaluation, batch);
      runs += batch;
      nanos += took;
      batch *= took < SHORTEST_BATCH_NANOS ? 2 : 1;
    } while (nanos < length.toNanos());
    return new Sample(runs, nanos, threads.getCurrentThreadAllocatedBytes() - allocated);
  }

  private long timeBatch(Supplier<Outcome> evaluation, int runs) {
    long start = System.nanoTime();
    for (int i = 0; i < runs; i++) {
      last = evaluation.get();
      if (last instanceof Outcome.Failed failed) {
        throw new PolicyException(List.of(failed.problem()));
      }
    }
    return System.nanoTime() - start;
  }

  private void print(Sample sample) {
    String nanos = String.format(Locale.ROOT, "%.1f", (double) sample.nanos() / sample.runs());
    String bytes = Long.toString(sample.bytes() / sample.runs());
    switch (format) {
      case JSON ->
          Json.print(
              Json.object()
                  .put("N", sample.runs())
                  .put("T", sample.nanos())
                  .put("MemBytes", sample.bytes())
                  .put("Extra", Map.of()),
              console.out());
      case GOBENCH ->
          console
              .out()
              .print(
                  "BenchmarkRegateEval\t"
                      + sample.runs()
                      + "\t"
                      + nanos
                      + " ns/op\t"
                      + bytes
                      + " B/op\n");
      case PRETTY -> {
        Table table = new Table(List.of("samples", "ns/op", "B/op"));
        table.add(List.of(Long.toString(sample.runs()), nanos, bytes));
        table.print(console.out());
      }
    }
    console.out().flush();
  }
}
