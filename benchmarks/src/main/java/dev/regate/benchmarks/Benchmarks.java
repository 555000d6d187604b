package dev.regate.benchmarks;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs the benchmarks, and prints their results as Markdown. */
@Command(name = "benchmarks", mixinStandardHelpOptions = true, showDefaultValues = true)
public final class Benchmarks implements Callable<Integer> {
  enum Part {
    DECISIONS,
    SCALE,
    COLD,
    OBJECTS,
    PEERS,
    FILTER,
    ROW_FILTER,
    SIDECAR,
    HTTP,
    GRPC,
    ENVOY
  }

  @Parameters(paramLabel = "PART", description = "Any of ${COMPLETION-CANDIDATES}.")
  List<Part> parts = List.of(Part.values());

  @Option(
      names = "--workload",
      split = ",",
      description = "The workloads of DECISIONS and SCALE. basic and idioms each stand for nine.")
  List<String> workloads = Workloads.NAMES;

  @Option(names = "--seed", description = "Chooses the inputs and the data.")
  long seed = 1;

  @Option(names = "--millis", description = "The length of one iteration.")
  int millis = 500;

  @Option(names = "--opa-inputs", description = "How many inputs opa bench is run on.")
  int opaInputs = 6;

  @Option(names = "--opa-checks", description = "On how many inputs OPA's answer is checked.")
  int opaChecks = WorkloadGenerator.INPUTS;

  @Option(names = "--skip-json", description = "Do not time DECISIONS from JSON text.")
  boolean skipJson;

  @Option(names = "--chart", paramLabel = "FILE", description = "Draw DECISIONS as SVG.")
  @Nullable Path chart;

  @Option(
      names = "--beside",
      paramLabel = "JAR",
      description = "Another regate.jar for COLD to measure.")
  @Nullable Path beside;

  private Benchmarks() {}

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new Benchmarks()).setCaseInsensitiveEnumValuesAllowed(true).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    List<String> selected = Workloads.select(workloads);
    System.out.println(
        "Java "
            + Runtime.version()
            + ", "
            + Runtime.getRuntime().availableProcessors()
            + " cores, "
            + (Opa.isPresent() ? "OPA " + Opa.version() : "no opa on PATH"));
    Duration iteration = Duration.ofMillis(millis);
    Jmh jmh = new Jmh(iteration, seed);
    for (Part part : parts) {
      switch (part) {
        case DECISIONS -> decisions(jmh, selected);
        case SCALE -> ScaleReport.run(jmh, selected);
        case COLD -> ColdReport.run(regateJar(), beside);
        case OBJECTS -> objects(jmh);
        case PEERS -> peers(jmh);
        case FILTER -> filter(jmh);
        case ROW_FILTER -> rowFilter(jmh);
        case SIDECAR -> SidecarReport.run(iteration, seed);
        case HTTP -> LoadReport.run(Transport.HTTP, iteration);
        case ENVOY -> EnvoyReport.run(regateJar(), iteration);
        case GRPC -> LoadReport.run(Transport.GRPC, iteration);
      }
    }
    return 0;
  }

  private static Path regateJar() throws URISyntaxException, IOException {
    Path own =
        Path.of(Benchmarks.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    Path jar = own.resolveSibling("../../cli/target/regate.jar").normalize();
    if (!Files.exists(jar)) {
      throw new IOException(jar + " is not built");
    }
    return jar;
  }

  private void decisions(Jmh jmh, List<String> selected) throws Exception {
    List<DecisionReport.Row> rows =
        DecisionReport.run(
            jmh, selected, new DecisionReport.Options(opaInputs, opaChecks, skipJson));
    if (chart != null) {
      Files.writeString(chart, Chart.of(rows));
    }
  }

  private static void objects(Jmh jmh) throws Exception {
    Table table =
        new Table(
            "An attribute check on Java objects",
            "Unread entries",
            "Regate, ns",
            "Bytes",
            "cel-java, ns",
            "Bytes",
            "Ratio");
    for (String unread : List.of("0", "20", "10000")) {
      Map<String, String> parameters = Map.of("unread", unread, "seed", Long.toString(jmh.seed()));
      Jmh.Cost ours = jmh.run(ObjectBenchmark.class, "regateOnRecords", parameters, 1);
      Jmh.Cost cel = jmh.run(ObjectBenchmark.class, "celOnMaps", parameters, 1);
      table.row(
          unread,
          Table.number(ours.nanos()),
          Table.number(ours.bytes()),
          Table.number(cel.nanos()),
          Table.number(cel.bytes()),
          String.format(Locale.ROOT, "%.2f", ours.nanos() / cel.nanos()));
    }
  }

  private static void peers(Jmh jmh) throws Exception {
    Table table =
        new Table(
            "Beside other engines, on Java objects",
            "Work",
            "Peer",
            "Peer, µs",
            "Regate, µs",
            "Peer / Regate",
            "Peer, B",
            "Regate, B");
    for (PeerWork work : PeerWork.values()) {
      Map<String, String> parameters =
          Map.of("work", work.name(), "seed", Long.toString(jmh.seed()));
      Jmh.Cost peer = jmh.run(PeerBenchmark.class, "peer", parameters, 1);
      Jmh.Cost ours = jmh.run(PeerBenchmark.class, "regate", parameters, 1);
      table.row(
          work.label,
          work.peer,
          Table.micros(peer.nanos()),
          Table.micros(ours.nanos()),
          Table.number(peer.nanos() / ours.nanos()),
          Table.number(peer.bytes()),
          Table.number(ours.bytes()));
    }
  }

  private static void filter(Jmh jmh) throws Exception {
    Table table =
        new Table("The whole servlet filter", "Policy", "µs a request", "Bytes a request");
    for (String policy : List.of("no filter", "allow-all", "rbac", "headers", "RS256 token")) {
      Jmh.Cost cost = jmh.run(ServletFilterBenchmark.class, "admit", Map.of("policy", policy), 1);
      table.row(policy, Table.micros(cost.nanos()), Table.number(cost.bytes()));
    }
  }

  private static void rowFilter(Jmh jmh) throws Exception {
    Table table = new Table("The sample's row filter, as SQL", "Role", "µs", "Bytes");
    for (String role : List.of("sales", "admin", "security")) {
      Jmh.Cost cost = jmh.run(FilterBenchmark.class, "toSql", Map.of("role", role), 1);
      table.row(role, Table.micros(cost.nanos()), Table.number(cost.bytes()));
    }
  }
}
