package dev.regate.junit;

import dev.regate.CustomBuiltin;
import dev.regate.Limits;
import dev.regate.PolicyEngine;
import dev.regate.tool.TestSuite;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.junit.jupiter.api.DynamicNode;

/**
 * Runs Rego tests as JUnit tests. Return an instance from a {@code @TestFactory} method, and each
 * rule whose name starts with {@code test_} becomes a test. Instances are immutable.
 *
 * <pre>
 * &#64;TestFactory
 * Iterable&lt;DynamicNode&gt; policies() {
 *   return RegoTests.in(Path.of("policies"));
 * }
 * </pre>
 */
public final class RegoTests implements Iterable<DynamicNode> {
  // As opa test allows. A test may make many decisions, in a JVM that has not warmed up.
  private static final Limits DEFAULT_LIMITS =
      Limits.defaults().withEvaluationTime(Duration.ofSeconds(5));

  private final Consumer<PolicyEngine.Builder> locations;
  private final Limits limits;
  private final List<String> allowedHosts;
  private final List<CustomBuiltin> builtins;

  private RegoTests(
      Consumer<PolicyEngine.Builder> locations,
      Limits limits,
      List<String> allowedHosts,
      List<CustomBuiltin> builtins) {
    this.locations = locations;
    this.limits = limits;
    this.allowedHosts = allowedHosts;
    this.builtins = builtins;
  }

  /** Returns the tests in the given files or folders, which also hold the policies and data. */
  public static RegoTests in(Path... paths) {
    List<Path> all = List.of(paths);
    return from(engine -> all.forEach(engine::policies));
  }

  /**
   * Returns the tests at the given class path locations, which also hold the policies and data.
   * They are found through the calling thread's context class loader. A folder that is in both the
   * main and the test resources is read from both.
   */
  public static RegoTests onClasspath(String... locations) {
    List<String> all = List.of(locations);
    ClassLoader loader =
        Objects.requireNonNullElse(
            Thread.currentThread().getContextClassLoader(), RegoTests.class.getClassLoader());
    return from(engine -> all.forEach(location -> engine.classpath(location, loader)));
  }

  private static RegoTests from(Consumer<PolicyEngine.Builder> locations) {
    return new RegoTests(locations, DEFAULT_LIMITS, List.of(), List.of());
  }

  /**
   * Returns a copy whose policies and tests can call these custom built-ins. They replace any that
   * were set before.
   */
  public RegoTests withBuiltins(CustomBuiltin... builtins) {
    return new RegoTests(locations, limits, allowedHosts, List.of(builtins));
  }

  /**
   * Returns a copy with the given limits. The defaults are the same as an engine's, except that
   * each test may run for 5 seconds.
   */
  public RegoTests withLimits(Limits limits) {
    return new RegoTests(
        locations, Objects.requireNonNull(limits, "limits"), allowedHosts, builtins);
  }

  /**
   * Returns a copy that can reach these hosts: see {@link
   * dev.regate.PolicyEngine.Builder#allowHosts}.
   */
  public RegoTests withAllowedHosts(String... hosts) {
    return new RegoTests(locations, limits, List.of(hosts), builtins);
  }

  /**
   * Loads and compiles everything, and returns a container of tests for each Rego package.
   *
   * @throws IllegalArgumentException if a built-in's name is taken or a host is malformed
   * @throws IllegalStateException if there is no test, since a wrong path must not pass unnoticed
   * @throws dev.regate.PolicyException if the policies do not load
   */
  @Override
  public Iterator<DynamicNode> iterator() {
    PolicyEngine.Builder engine =
        PolicyEngine.builder()
            .limits(limits)
            .allowHosts(allowedHosts.toArray(String[]::new))
            .builtins(builtins.toArray(CustomBuiltin[]::new));
    locations.accept(engine);
    TestSuite suite = engine.workspace().tests();
    if (suite.tests().isEmpty()) {
      throw new IllegalStateException(
          "there are no Rego tests: no rule's name starts with test_ in " + suite.modules());
    }
    return new TestNodes(suite).packages().iterator();
  }
}
