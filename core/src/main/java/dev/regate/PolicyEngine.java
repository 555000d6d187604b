package dev.regate;

import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.host.JavaMapping;
import dev.regate.internal.operations.config.SettingKinds;
import dev.regate.internal.operations.source.NamePattern;
import dev.regate.internal.operations.source.Sources;
import dev.regate.internal.operations.store.PolicyStore;
import dev.regate.internal.operations.store.RunningEngine;
import dev.regate.spi.DecisionShape;
import dev.regate.spi.EngineSpi;
import dev.regate.spi.PolicySource;
import dev.regate.tool.Workspace;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Loads Rego policies and their data, and evaluates them inside your process. Build one engine when
 * the application starts, and share it:
 *
 * <pre>{@code
 * PolicyEngine engine = PolicyEngine.builder().policies(Path.of("policies")).build();
 * boolean allowed = engine.query("shop/allow").evaluate(Map.of("user", "ana")).isTrue();
 * }</pre>
 *
 * <p>An engine is thread-safe. Until it is closed, it reloads its files and bundles when they
 * change.
 */
public final class PolicyEngine implements AutoCloseable {
  private final RunningEngine running;
  private final PolicyStore store;
  private final Map<String, Runnable> loaders;
  private final List<Runnable> closers;

  private PolicyEngine(EngineSetup.Parts parts) {
    this.running = parts.engine();
    this.store = running.store();
    this.loaders = parts.loaders();
    this.closers = parts.closers();
  }

  /** Returns a builder with no sources and the default settings. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Returns a query that evaluates the rule, package or data at a path, such as {@code shop/allow}
   * or {@code data.shop.allow}.
   *
   * <p>As long as your code holds a query for rules, the engine refuses any policy update that
   * lacks those rules. If the engine is not ready yet, it checks the path when its first policy
   * arrives.
   *
   * @throws PolicyException if the path names no rule, package or data; it suggests the nearest
   *     rule
   */
  public Query query(String path) {
    return new Query(running, store.queries().decision(path, store.state()), path, null);
  }

  /**
   * Returns a query as {@link #query} does, but for a path that need not exist. The query's outcome
   * is undefined while nothing is at the path.
   */
  public Query optionalQuery(String path) {
    return new Query(running, store.queries().document(path), path, null);
  }

  /**
   * Compiles a Rego query such as {@code data.roles[name][_] == input.role}. Its value is an array
   * with an object of variable bindings for each solution, and it is undefined if there is none.
   *
   * @throws PolicyException if the query does not compile
   */
  public Query adHocQuery(String rego) {
    return new Query(running, store.queries().query(rego, store.state()), null, null);
  }

  /**
   * Reloads the policies now. The files, modules and data that were given to the builder are read
   * again and take effect together. Each {@link Builder#source} is then reloaded too, but the
   * bundles of {@link Builder#opaConfig(Path)} are not. Evaluations that are already running finish
   * with the old policies and data.
   *
   * @throws PolicyException if something does not load, which leaves its old version in force
   * @throws IllegalStateException if it is called from a listener of {@link Builder#onActivation}
   */
  public void reload() {
    if (store.isActivatingOnThisThread()) {
      throw new IllegalStateException("reload() cannot be called from an onActivation listener");
    }
    Map<String, PolicyException> failures = new LinkedHashMap<>();
    loaders.forEach(
        (name, loader) -> {
          try {
            loader.run();
          } catch (PolicyException e) {
            failures.put(name, e);
          }
        });
    // What failed alone may have come into force with a later source.
    failures.keySet().retainAll(status().errors().keySet());
    if (!failures.isEmpty()) {
      throw failures.values().iterator().next();
    }
  }

  /**
   * Returns a snapshot of the policies and data that are active now. The call is as cheap as
   * reading a field.
   */
  public PolicyState state() {
    return store.state();
  }

  /** Returns whether the engine is ready, what it has loaded, and which updates have failed. */
  public EngineStatus status() {
    return store.health().status();
  }

  /** Returns an object with which you can change {@code data} while the engine runs. */
  public LiveData data() {
    return new LiveData(store, limits().maxDepth());
  }

  /**
   * Stops watching files and bundles for changes, and waits for the engine's threads to end.
   * Queries keep answering from the last policy. Close the authorizers that use this engine first,
   * so that they can deliver their logs. A second call does nothing.
   */
  @Override
  public void close() {
    closers.forEach(Runnable::run);
  }

  /** Returns the limits in force. */
  public Limits limits() {
    return store.compiler().settings().limits();
  }

  /** Returns the version of YAML that the engine reads. */
  public YamlVersion yamlVersion() {
    return store.compiler().yaml().version();
  }

  /** Returns the clock that policies read. */
  public Clock clock() {
    return store.compiler().settings().clock();
  }

  /**
   * Returns the operations for building a server on this engine. An application does not need them.
   */
  public EngineSpi spi() {
    return running;
  }

  /** Collects sources and settings. No policy is read before {@link #build}. Not thread-safe. */
  public static final class Builder {
    final EngineSetup setup = new EngineSetup();

    private Builder() {}

    /** Adds {@code .rego}, JSON and YAML files, or folders of them. */
    public Builder policies(Path... paths) {
      for (Path path : List.of(paths)) {
        setup.add(loader -> loader.addPath(path), List.of(path));
      }
      return this;
    }

    /**
     * Adds a file or folder as {@code opa run prefix:path --ignore ...} does. Unlike in {@link
     * #policies(Path...)}, a folder may be empty.
     *
     * @param dataPrefix the path under {@code data} at which the content of JSON and YAML files is
     *     placed
     * @param ignored shell patterns such as {@code .*}, for names of files and folders to skip
     * @throws IllegalArgumentException if a pattern is malformed
     */
    public Builder policies(Path path, List<String> dataPrefix, List<String> ignored) {
      List<String> prefix = List.copyOf(dataPrefix);
      Predicate<String> skipped = NamePattern.anyOf(ignored);
      setup.add(loader -> loader.addPath(path, prefix, skipped), List.of(path));
      return this;
    }

    /**
     * Adds a file or folder from the class path, which may be inside a jar. It is found through the
     * calling thread's context class loader.
     */
    public Builder classpath(String location) {
      ClassLoader context = Thread.currentThread().getContextClassLoader();
      return classpath(location, context == null ? PolicyEngine.class.getClassLoader() : context);
    }

    /** Adds a file or folder from a class loader. */
    public Builder classpath(String location, ClassLoader classLoader) {
      Objects.requireNonNull(location, "location");
      Objects.requireNonNull(classLoader, "classLoader");
      setup.add(loader -> loader.addClasspath(location, classLoader), List.of());
      return this;
    }

    /** Adds bundles, each a folder, or a {@code .tar.gz} file as {@code opa build} writes it. */
    public Builder bundles(Path... paths) {
      List.of(paths).forEach(path -> bundle(path, List.of()));
      return this;
    }

    /**
     * Adds a bundle without the files and folders whose names match a shell pattern.
     *
     * @throws IllegalArgumentException if a pattern is malformed
     */
    public Builder bundle(Path path, List<String> ignored) {
      Predicate<String> skipped = NamePattern.anyOf(ignored);
      setup.add(loader -> loader.addBundle(path, skipped), List.of(path));
      return this;
    }

    /**
     * Adds a Rego module from its source text. Error messages refer to the module by the given
     * name.
     */
    public Builder module(String name, String rego) {
      setup.add(Sources.ofModule(name, rego), List.of());
      return this;
    }

    /**
     * Merges an object into the root of {@code data}.
     *
     * @throws IllegalArgumentException if {@link Value#of} cannot convert it
     */
    public Builder data(Object document) {
      setup.add(Sources.ofData(document, Limits.DEEPEST_SETTABLE), List.of());
      return this;
    }

    /**
     * Adds policies from a source that you implement, such as a database. {@link #build} fetches
     * them, and fails if it cannot. They are fetched again once in each {@link #reloadInterval}.
     * The source's revision appears under its name in {@link PolicyState#revisions}, and its errors
     * under {@code sources.NAME} in {@link EngineStatus#errors}.
     *
     * @throws IllegalArgumentException if the name is taken
     */
    public Builder source(String name, PolicySource source) {
      Objects.requireNonNull(source, "source");
      if (setup.ownSources.putIfAbsent(Objects.requireNonNull(name, "name"), source) != null) {
        throw new IllegalArgumentException("there is a source named " + name + " already");
      }
      return this;
    }

    /**
     * Adds a listener that is called whenever newly loaded policies or data take effect. That
     * includes the first load, so it may be called before {@link #build} returns. It is not called
     * for a change through {@link LiveData}.
     *
     * <p>Calls come in order on the thread that loads, and the next update waits for them. If the
     * listener throws, the exception is logged and has no other effect.
     */
    public Builder onActivation(Consumer<PolicyState> listener) {
      setup.activationListeners.add(Objects.requireNonNull(listener, "listener"));
      return this;
    }

    /**
     * Sets whether the engine reloads {@link #policies}, {@link #bundles} and each {@link #source}
     * when they change. The default is true.
     */
    public Builder reload(boolean reload) {
      setup.reload = reload;
      return this;
    }

    /**
     * Sets the time within which a change to the files is noticed. The default is 2 s.
     *
     * @throws IllegalArgumentException unless it is from 10 ms to a day
     */
    public Builder reloadInterval(Duration interval) {
      if (interval.compareTo(Duration.ofMillis(10)) < 0
          || interval.compareTo(Duration.ofDays(1)) > 0) {
        throw new IllegalArgumentException(
            "reloadInterval must be from 10 ms to a day, but is " + interval);
      }
      setup.reloadInterval = interval;
      return this;
    }

    /**
     * Reads OPA's configuration file, for its services, bundles, keys, status reports, decision
     * logs, labels and Envoy plugin. Each {@code ${NAME}} in it is an environment variable. It is
     * merged over any earlier configuration.
     *
     * @throws IllegalArgumentException if it cannot be read
     */
    public Builder opaConfig(Path file) {
      setup.opaConfig = setup.opaConfig.with(file, System.getenv());
      return this;
    }

    /**
     * Sets OPA's configuration from maps and lists that have the same structure as the file of
     * {@link #opaConfig(Path)}. Environment variables are not replaced.
     *
     * @throws IllegalArgumentException if {@link Value#of} cannot convert it
     */
    public Builder opaConfig(Map<String, ?> config) {
      setup.opaConfig =
          setup.opaConfig.with((RegoValue) Value.of(Objects.requireNonNull(config, "config")));
      return this;
    }

    /**
     * Sets the scheduler that polls for changes and sends reports. By default the engine starts its
     * own threads. The engine never shuts your scheduler down. Tasks block while they wait for a
     * server, so give the scheduler a thread for each bundle.
     */
    public Builder scheduler(ScheduledExecutorService scheduler) {
      setup.scheduler = Objects.requireNonNull(scheduler, "scheduler");
      return this;
    }

    /**
     * Applies settings that are given as text, such as those from a properties file. A setting is
     * named after a method of this builder, as in {@code reload-interval}, or after a limit, as in
     * {@code limits.max-depth}. A name that starts with {@code opa.} sets a key of OPA's
     * configuration, and overrides {@link #opaConfig(Path)}.
     *
     * <p>Separate the items of a list with commas. An item of {@code policies} may start with
     * {@code classpath:}.
     *
     * @throws IllegalArgumentException naming the setting, if it is unknown or its value is invalid
     */
    public Builder settings(Map<String, String> settings) {
      settings.forEach((name, value) -> EngineText.apply(this, name, value));
      return this;
    }

    /**
     * Returns whether a setting belongs to the engine's {@link #settings}, rather than to an
     * authorizer.
     */
    public static boolean isSetting(String name) {
      return EngineText.handles(name);
    }

    /** Returns whether a setting says where policies come from. */
    public static boolean isSourceSetting(String name) {
      return SettingKinds.isSource(name);
    }

    /**
     * Sets the Rego syntax of all modules. By default each module is read as v1 if possible, and
     * otherwise as v0.
     */
    public Builder regoVersion(RegoVersion version) {
      setup.version = Objects.requireNonNull(version, "version");
      return this;
    }

    /**
     * Sets the YAML version, which decides how data files, {@code yaml.unmarshal} and {@code
     * http.send} read unquoted words such as {@code on} and {@code no}. By default these words are
     * booleans, and a warning is logged once for a data file that contains such a word.
     */
    public Builder yamlVersion(YamlVersion version) {
      setup.yamlVersion = Objects.requireNonNull(version, "version");
      return this;
    }

    /** Replaces {@link Limits#defaults()}. */
    public Builder limits(Limits limits) {
      setup.limits = Objects.requireNonNull(limits, "limits");
      return this;
    }

    /** Sets the clock behind {@code time.now_ns} and token expiry. The default is the system's. */
    public Builder clock(Clock clock) {
      setup.clock = Objects.requireNonNull(clock, "clock");
      return this;
    }

    /**
     * Makes a built-in's error fail the evaluation. By default, as in OPA, the call is undefined.
     */
    public Builder strictBuiltinErrors(boolean strict) {
      setup.strictBuiltinErrors = strict;
      return this;
    }

    /**
     * Sets whether a likely mistake in a policy, such as a misspelt field of the input, stops
     * startup and rejects a reload. By default such a {@linkplain EngineStatus#findings finding} is
     * only logged as a warning.
     */
    public Builder strictInput(boolean strict) {
      setup.strictInput = strict;
      return this;
    }

    /**
     * Describes the input of a decision, so that the engine can check the fields that the policy
     * reads from the very first load.
     */
    public Builder decisionShape(DecisionShape decision) {
      setup.decisionShapes.add(Objects.requireNonNull(decision, "decision"));
      return this;
    }

    /**
     * Sets the Jackson mapper that converts Java objects in an input, so that a policy sees records
     * and beans as this mapper writes them. Without a mapper, their Jackson annotations and Jackson
     * 2's defaults apply.
     *
     * @param mapper an {@code ObjectMapper} of Jackson 2 or 3, which the engine does not modify. It
     *     may also be a {@code Supplier} of a mapper, which is called when the mapper is first
     *     needed and may return null for the default.
     * @throws IllegalArgumentException if the argument is neither a mapper nor a supplier
     */
    public Builder objectMapper(Object mapper) {
      setup.mapping = JavaMapping.of(Objects.requireNonNull(mapper, "mapper"));
      return this;
    }

    /**
     * Sets a Jackson mapper that only adds to the default way of reading Java objects. It supplies
     * the field names that the default lacks, and reads the classes that the default cannot. Every
     * field that a policy sees by default keeps its name and value. This call takes the same kinds
     * of mapper as {@link #objectMapper}, and replaces a mapper that was set there.
     */
    public Builder fallbackObjectMapper(Object mapper) {
      setup.mapping = JavaMapping.standardThen(Objects.requireNonNull(mapper, "mapper"));
      return this;
    }

    /** Adds functions in Java for policies to call. */
    public Builder builtins(CustomBuiltin... builtins) {
      setup.custom.addAll(List.of(builtins));
      return this;
    }

    /**
     * Answers {@code data.NAME[key]} with a function, as {@link DataProvider#of} describes.
     *
     * @throws IllegalArgumentException if the name is unusable or taken
     */
    public Builder provider(
        String name, Function<? super String, ? extends @Nullable Object> function) {
      return provider(DataProvider.of(name, function));
    }

    /**
     * Adds a data provider. No rule or data may use the provider's name under {@code data}.
     *
     * @throws IllegalArgumentException if its name is taken
     */
    public Builder provider(DataProvider provider) {
      String name = provider.settings.name();
      if (setup.providers.putIfAbsent(name, provider.settings) != null) {
        throw new IllegalArgumentException("there is a provider named " + name + " already");
      }
      return this;
    }

    /** Makes a policy that uses any of these built-ins fail to load. */
    public Builder forbidBuiltins(String... names) {
      setup.forbidden.addAll(List.of(names));
      return this;
    }

    /**
     * Lets {@code http.send} and {@code net.lookup_ip_addr} reach these hosts, each written as
     * {@code example.com}, {@code example.com:8443}, {@code *.example.com} or {@code *}. By default
     * they reach none.
     */
    public Builder allowHosts(String... hosts) {
      setup.allowedHosts.addAll(List.of(hosts));
      return this;
    }

    /**
     * Lets the {@code tls_*_file} options of {@code http.send} read these files. By default they
     * read none.
     */
    public Builder allowTlsFiles(Path... files) {
      setup.tlsFiles.addAll(List.of(files));
      return this;
    }

    /**
     * Makes these environment variables visible in {@code opa.runtime().env} and to the TLS options
     * of {@code http.send}. By default a policy sees no environment variables.
     */
    public Builder showEnvironment(String... names) {
      setup.environment.addAll(List.of(names));
      return this;
    }

    /**
     * Sends the output of Rego's {@code print} to a consumer, line by line. The consumer is called
     * on the threads that evaluate policies. By default the lines go to the logger {@code
     * dev.regate.print} at debug level.
     */
    public Builder printTo(Consumer<String> printer) {
      setup.printer = Objects.requireNonNull(printer, "printer");
      return this;
    }

    /** Turns the optimizer off or on. It is on by default, and never changes an answer. */
    public Builder optimize(boolean optimize) {
      setup.optimize = optimize;
      return this;
    }

    /**
     * Loads and compiles everything, and returns the engine. Bundles from a service load in the
     * background, and the engine is not ready until they have loaded. You can use the builder again
     * without affecting this engine.
     *
     * @throws IllegalArgumentException if a custom built-in's name is taken, a forbidden built-in
     *     is unknown, an allowed host is malformed, or OPA's configuration has a wrong or
     *     unsupported key
     * @throws PolicyException if the policies or data do not load. It lists every problem found.
     */
    public PolicyEngine build() {
      return new PolicyEngine(setup.start());
    }

    /**
     * Returns a workspace for checking and testing the files, modules and data that have been added
     * so far, with this builder's settings. It leaves out bundles from services and each {@link
     * #source}.
     *
     * @throws IllegalArgumentException as {@link #build} does for built-ins and hosts
     */
    public Workspace workspace() {
      return setup.workspace();
    }
  }
}
