package dev.regate;

import dev.regate.internal.builtin.registry.StandardBuiltins;
import dev.regate.internal.check.Conflicts;
import dev.regate.internal.check.RuleTree;
import dev.regate.internal.eval.Program;
import dev.regate.internal.eval.Settings;
import dev.regate.internal.eval.Snapshot;
import dev.regate.internal.parse.RegoParser;
import dev.regate.internal.problem.Problems;
import dev.regate.internal.problem.SourceText;
import dev.regate.internal.source.Sources;
import dev.regate.internal.syntax.Literal;
import dev.regate.internal.syntax.RegoModule;
import dev.regate.internal.value.JavaValues;
import dev.regate.internal.value.RegoObject;
import dev.regate.internal.value.RegoValue;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Compiled Rego policies and their data. One engine serves any number of threads.
 *
 * <pre>{@code
 * PolicyEngine engine = PolicyEngine.builder().policies(Path.of("policies")).build();
 * boolean allowed = engine.query("shop/allow").evaluate(Map.of("user", "ana")).isTrue();
 * }</pre>
 */
public final class PolicyEngine {
  private final Snapshot snapshot;
  private final Settings settings;
  private final @Nullable RegoVersion version;

  private PolicyEngine(Snapshot snapshot, Settings settings, @Nullable RegoVersion version) {
    this.snapshot = snapshot;
    this.settings = settings;
    this.version = version;
  }

  /** Returns a builder with no sources and the default settings. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Returns the query for the document at a path such as {@code shop/allow} or {@code
   * data.shop.allow}.
   *
   * @throws PolicyException if the path names no rule, package or data; it suggests the nearest
   *     rule
   */
  public Query query(String path) {
    Problems problems = new Problems();
    return toQuery(snapshot.decision(path, problems), problems);
  }

  /**
   * Compiles a Rego query such as {@code data.roles[name][_] == input.role}. Its value is an array
   * with an object of variable bindings for each solution, and it is undefined if there is none.
   *
   * @throws PolicyException if the query does not compile
   */
  public Query adHocQuery(String rego) {
    Problems problems = new Problems();
    SourceText source = new SourceText("query", rego);
    List<Literal> body = RegoParser.query(source, version, limits().maxDepth(), problems);
    return toQuery(body == null ? null : snapshot.query(source.at(0), body, problems), problems);
  }

  private Query toQuery(@Nullable Program program, Problems problems) {
    if (program == null) {
      throw new PolicyException(problems.inSourceOrder());
    }
    return new Query(program, limits().maxDepth());
  }

  /** Returns the limits in force. */
  public Limits limits() {
    return settings.limits();
  }

  /** Returns the clock that policies read. */
  public Clock clock() {
    return settings.clock();
  }

  /** Collects sources and settings. Nothing is read before {@link #build}. Not thread-safe. */
  public static final class Builder {
    private final List<Consumer<Sources>> sources = new ArrayList<>();
    private @Nullable RegoVersion version;
    private Limits limits = Limits.defaults();
    private Clock clock = Clock.systemUTC();
    private boolean strictBuiltinErrors;

    private Builder() {}

    /** Adds {@code .rego}, JSON and YAML files, or folders of them. */
    public Builder policies(Path... paths) {
      List.of(paths).forEach(path -> sources.add(loader -> loader.addPath(path)));
      return this;
    }

    /** Adds a file or folder from the calling thread's context class loader, in a jar too. */
    public Builder classpath(String location) {
      ClassLoader context = Thread.currentThread().getContextClassLoader();
      return classpath(location, context == null ? PolicyEngine.class.getClassLoader() : context);
    }

    /** Adds a file or folder from a class loader. */
    public Builder classpath(String location, ClassLoader classLoader) {
      Objects.requireNonNull(location, "location");
      Objects.requireNonNull(classLoader, "classLoader");
      sources.add(loader -> loader.addClasspath(location, classLoader));
      return this;
    }

    /** Adds a module, under the name that its errors will carry. */
    public Builder module(String name, String rego) {
      Objects.requireNonNull(name, "name");
      Objects.requireNonNull(rego, "rego");
      sources.add(loader -> loader.addModule(name, rego));
      return this;
    }

    /**
     * Merges an object into the root of {@code data}.
     *
     * @throws IllegalArgumentException if {@link Value#of} cannot convert it
     */
    public Builder data(Object document) {
      RegoValue value = JavaValues.from(document, limits.maxDepth());
      sources.add(loader -> loader.addData(value));
      return this;
    }

    /** Pins the syntax of all modules. By default each is read as v1 if it can be, else as v0. */
    public Builder regoVersion(RegoVersion version) {
      this.version = Objects.requireNonNull(version, "version");
      return this;
    }

    /** Replaces {@link Limits#defaults()}. */
    public Builder limits(Limits limits) {
      this.limits = Objects.requireNonNull(limits, "limits");
      return this;
    }

    /** Sets the clock behind {@code time.now_ns} and token expiry. The default is the system's. */
    public Builder clock(Clock clock) {
      this.clock = Objects.requireNonNull(clock, "clock");
      return this;
    }

    /**
     * Makes a built-in's error fail the evaluation. By default, as in OPA, the call is undefined.
     */
    public Builder strictBuiltinErrors(boolean strict) {
      this.strictBuiltinErrors = strict;
      return this;
    }

    /**
     * Loads and compiles everything.
     *
     * @throws PolicyException with every problem in reading and parsing, or else in compiling
     */
    public PolicyEngine build() {
      Problems problems = new Problems();
      Sources loaded = new Sources(limits, problems);
      sources.forEach(source -> source.accept(loaded));
      List<RegoModule> modules = new ArrayList<>();
      for (SourceText text : loaded.modules()) {
        Optional.ofNullable(RegoParser.module(text, version, limits.maxDepth(), problems))
            .ifPresent(modules::add);
      }
      // With a module missing, every use of its rules would be reported as well.
      failOn(problems);
      RuleTree tree = new RuleTree(modules);
      RegoObject data = loaded.data();
      Conflicts.withData(tree, data, problems);
      Settings settings =
          new Settings(
              StandardBuiltins.BY_NAME, limits, clock, System::nanoTime, strictBuiltinErrors);
      Snapshot snapshot = Snapshot.compile(tree, data, settings, problems);
      failOn(problems);
      return new PolicyEngine(snapshot, settings, version);
    }

    private static void failOn(Problems problems) {
      if (!problems.isEmpty()) {
        throw new PolicyException(problems.inSourceOrder());
      }
    }
  }
}
