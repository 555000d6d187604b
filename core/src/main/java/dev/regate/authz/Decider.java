package dev.regate.authz;

import dev.regate.PolicyEngine;
import dev.regate.Value;
import dev.regate.internal.enforcement.console.Console;
import dev.regate.internal.enforcement.decision.DecisionMaker;
import dev.regate.internal.enforcement.decision.DecisionRun;
import dev.regate.internal.enforcement.decision.DecisionSettings;
import dev.regate.internal.enforcement.decision.DecisionWatcher;
import dev.regate.internal.operations.config.SettingKinds;
import dev.regate.log.DecisionListener;
import dev.regate.log.LogOptions;
import dev.regate.metrics.DecisionMetrics;
import dev.regate.metrics.Statistic;
import dev.regate.spi.Lookup;
import java.net.URI;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates rules for your own code, and records each answer as a decision. Depending on its
 * settings, a decider logs decisions, measures them, caches them and compares them with a candidate
 * policy. A plain {@link dev.regate.Query} does none of that.
 *
 * <pre>{@code
 * Decider decider = Decider.builder(engine).decisionLog(log -> log.console(true)).build();
 * DecisionPoint mayRefund = decider.point("shop/may_refund");
 * boolean allowed = mayRefund.decide(Map.of("user", "ana")).isAllowed();
 * }</pre>
 *
 * <p>A decider is thread-safe. If you have an {@link Authorizer}, you can use {@link
 * Authorizer#decider} instead of building another.
 */
public final class Decider implements AutoCloseable {
  final DecisionMaker maker;

  private Decider(DecisionMaker maker) {
    this.maker = maker;
  }

  /**
   * Returns a builder that starts from the engine's OPA configuration.
   *
   * @throws IllegalArgumentException if the configuration's {@code decision_logs} section is
   *     invalid. The message names the key.
   */
  public static Builder builder(PolicyEngine engine) {
    return new Builder(Objects.requireNonNull(engine, "engine"));
  }

  /** Returns the engine that evaluates this decider's rules. */
  public PolicyEngine engine() {
    return maker.engine;
  }

  /**
   * Returns a decision point, which makes decisions with the rule at a path such as {@code
   * shop/allow}.
   *
   * @throws dev.regate.PolicyException as {@link PolicyEngine#query} does
   */
  public DecisionPoint point(String path) {
    return new DecisionPoint(maker, maker.target(path));
  }

  /**
   * Decides on a document that a remote client names, as OPA's REST API does. Errors are returned,
   * not thrown.
   *
   * @param input null for an undefined input
   */
  public Decision lookUp(Lookup lookup, @Nullable Value input) {
    try (var run = new DecisionRun(maker, maker.target(lookup))) {
      return new Decision(
          run, input == null ? run.decideWithoutInput() : run.decide(input, run::evaluate));
    }
  }

  /**
   * Returns the current value of a statistic. It is 0 if the feature that it measures is not
   * configured.
   */
  public long count(Statistic statistic) {
    return maker.count(statistic);
  }

  /** Returns whether decisions are logged, so that a decision's ID can be looked up in the log. */
  public boolean hasLog() {
    return maker.hasLog();
  }

  /** Returns the address of the {@link Builder#consolePort console}, if there is one. */
  public Optional<URI> consoleAddress() {
    return Optional.ofNullable(maker.console).map(DecisionWatcher::address);
  }

  /**
   * Waits until the log events of all decisions so far are delivered, and their comparisons with a
   * candidate policy are finished. Returns false if the decider is closed, or if the log's close
   * timeout passes first. No event is lost by such a timeout.
   */
  public boolean flush() throws InterruptedException {
    return maker.flush();
  }

  /**
   * Flushes the decision log and stops the decider's threads. Events that are still undelivered are
   * counted as dropped. Close the decider before the engine, because it uses the engine's
   * connections. Decisions can still be made afterwards, and are treated as if the log were full.
   */
  @Override
  public void close() {
    maker.close();
  }

  /** Collects settings. Not thread-safe. */
  public static final class Builder {
    final DecisionSettings collected;

    private Builder(PolicyEngine engine) {
      this.collected = new DecisionSettings(engine);
    }

    /** Sets options of the decision log, as in {@code decisionLog(log -> log.console(true))}. */
    public Builder decisionLog(Consumer<LogOptions> options) {
      options.accept(collected.log);
      return this;
    }

    /** Adds a destination for the events of the decision log. */
    public Builder decisionListener(DecisionListener listener) {
      collected.log.listener(listener);
      return this;
    }

    /**
     * Tries out a candidate policy without enforcing it. After each decision, another thread asks
     * the candidate engine the same question, and any disagreement is logged and counted. You must
     * close the candidate yourself.
     */
    public Builder shadow(PolicyEngine candidate) {
      collected.candidate = Objects.requireNonNull(candidate, "candidate");
      collected.candidateSettings.clear();
      return this;
    }

    /**
     * Turns on a cache of decisions that uses about this much memory. Its key is the part of the
     * input that the policy reads. A cache helps only if the policy is slow to evaluate. The
     * default is 0, which means no cache.
     *
     * @throws IllegalArgumentException if it is negative
     */
    public Builder decisionCacheBytes(long bytes) {
      if (bytes < 0) {
        throw new IllegalArgumentException(
            "decisionCacheBytes must not be negative, but is " + bytes);
      }
      collected.cacheBytes = bytes;
      return this;
    }

    /**
     * Sets whether to log why a {@link DecisionPoint#decide decision} is a denial. A denial is a
     * result that is undefined, false, or an object whose {@code allowed} field is false. Each
     * denial then costs a second, slow evaluation. The log shows values from the input, except for
     * credentials and whatever the decision log's mask hides.
     */
    public Builder explainDenials(boolean explain) {
      collected.explainDenials = explain;
      return this;
    }

    /**
     * Serves the console, a web page that shows the policies and the recent decisions. The
     * decisions are redacted and masked. The console listens on 127.0.0.1, so anyone on this
     * machine can open it.
     *
     * @param port the port to listen on, or 0 for any free port
     * @throws IllegalArgumentException if the port is not from 0 to 65535
     */
    public Builder consolePort(int port) {
      if (port < 0 || port > 65535) {
        throw new IllegalArgumentException("console.port must be from 0 to 65535, but is " + port);
      }
      collected.consolePort = port;
      return this;
    }

    /** Reports metrics about decisions to Micrometer. */
    public Builder metrics(DecisionMetrics metrics) {
      collected.metrics = Objects.requireNonNull(metrics, "metrics");
      return this;
    }

    /**
     * Applies settings given as text: {@code decision-logs.*}, {@code shadow.*}, {@code
     * decision-cache.max-bytes}, {@code metrics}, {@code explain-denials} and {@code console.port}.
     *
     * @throws IllegalArgumentException naming the setting, if it is unknown or its value is invalid
     */
    public Builder settings(Map<String, String> settings) {
      TextSettings.apply(this, settings);
      return this;
    }

    /** Returns whether {@link #settings} accepts a setting of this name. */
    public static boolean isSetting(String name) {
      return SettingKinds.isOfDecider(name);
    }

    /**
     * Builds the decider. If it has a decision log, a shadow policy or a console, close it when you
     * are done with it.
     *
     * @throws IllegalArgumentException if options contradict each other
     * @throws dev.regate.PolicyException if a shadow policy from {@link #settings} does not load,
     *     or a custom path for the log's mask rule names no rule
     * @throws IllegalStateException if the console cannot be served
     */
    public Decider build() {
      Console console = Console.start(collected);
      try {
        return new Decider(new DecisionMaker(collected, console));
      } catch (RuntimeException e) {
        Optional.ofNullable(console).ifPresent(Console::close);
        throw e;
      }
    }
  }
}
