package dev.regate.cli;

import dev.regate.Limits;
import dev.regate.PolicyEngine;
import dev.regate.cli.common.Console;
import dev.regate.cli.common.Durations;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The flags that say what an evaluation may do. */
final class RunOptions {
  private static final Duration LONGEST = Duration.ofDays(1);

  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      description =
          "Stop an evaluation after a time such as 500ms or 1m30s. Default: ${DEFAULT-VALUE}.")
  String timeout;

  @Option(names = "--strict-builtin-errors", description = "Stop at the first error in a built-in.")
  boolean strictBuiltinErrors;

  @Option(
      names = "--allow-host",
      split = ",",
      paramLabel = "HOST",
      description =
          "Let http.send and net.lookup_ip_addr reach this host. Give it"
              + " as host, host:port, *.domain, or * for any host.")
  List<String> allowedHosts = new ArrayList<>();

  @Option(
      names = "--show-env",
      split = ",",
      paramLabel = "NAME",
      description = "Let policies read this environment variable in opa.runtime().env.")
  List<String> environment = new ArrayList<>();

  RunOptions(String defaultTimeout) {
    this.timeout = defaultTimeout;
  }

  /** A tool has its process to itself, so it needs none of a service's tight limits. */
  PolicyEngine.Builder engine(Console console) {
    Limits limits =
        Limits.defaults()
            .withEvaluationTime(timeLimit())
            .withEvaluationBytes(Runtime.getRuntime().maxMemory() / 2);
    return PolicyEngine.builder()
        .limits(limits)
        .strictBuiltinErrors(strictBuiltinErrors)
        .allowHosts(allowedHosts.toArray(String[]::new))
        .showEnvironment(environment.toArray(String[]::new))
        .printTo(console::note);
  }

  private Duration timeLimit() {
    Duration time = Durations.parse(timeout);
    return time.isZero() || time.compareTo(LONGEST) > 0 ? LONGEST : time;
  }
}
