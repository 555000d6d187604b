package dev.regate;

import dev.regate.internal.language.builtin.network.NetworkBuiltins;
import dev.regate.internal.language.builtin.network.TlsSources;
import dev.regate.internal.language.builtin.registry.StandardBuiltins;
import dev.regate.internal.language.compile.BuiltinSet;
import dev.regate.internal.language.compile.PolicyCompiler;
import dev.regate.internal.language.compile.RuntimeDocument;
import dev.regate.internal.language.eval.EvaluationSettings;
import dev.regate.internal.language.provider.Provider;
import dev.regate.internal.language.provider.ProviderSettings;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.host.JavaMapping;
import dev.regate.internal.operations.bundle.ConfiguredBundles;
import dev.regate.internal.operations.config.LayeredConfig;
import dev.regate.internal.operations.config.Section;
import dev.regate.internal.operations.service.ControlPlane;
import dev.regate.internal.operations.source.SourceCompiler;
import dev.regate.internal.operations.source.Sources;
import dev.regate.internal.operations.source.YamlFiles;
import dev.regate.internal.operations.store.LoadChecks;
import dev.regate.internal.operations.store.LocalSource;
import dev.regate.internal.operations.store.PolicyStore;
import dev.regate.internal.operations.store.PolledSource;
import dev.regate.internal.operations.store.RunningEngine;
import dev.regate.internal.tool.SourceWorkspace;
import dev.regate.spi.DecisionShape;
import dev.regate.spi.PolicySource;
import dev.regate.tool.Workspace;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What an engine's builder has collected, and how it becomes the engine's running parts. */
final class EngineSetup {
  /**
   * The loaders are by their source's name in the status. The closers end whatever the other parts
   * and the built-ins have started.
   */
  record Parts(RunningEngine engine, Map<String, Runnable> loaders, List<Runnable> closers) {}

  private final List<Consumer<Sources>> sources = new ArrayList<>();
  private final List<Path> watched = new ArrayList<>();
  final Map<String, PolicySource> ownSources = new LinkedHashMap<>();
  final List<Consumer<PolicyState>> activationListeners = new ArrayList<>();
  boolean reload = true;
  Duration reloadInterval = Duration.ofSeconds(2);
  LayeredConfig opaConfig = LayeredConfig.EMPTY;
  LayeredConfig opaOverrides = LayeredConfig.EMPTY;
  @Nullable ScheduledExecutorService scheduler;
  @Nullable RegoVersion version;
  @Nullable YamlVersion yamlVersion;
  Limits limits = Limits.defaults();
  Clock clock = Clock.systemUTC();
  JavaMapping mapping = JavaMapping.STANDARD;
  boolean strictBuiltinErrors;
  boolean strictInput;
  final List<DecisionShape> decisionShapes = new ArrayList<>();
  boolean optimize = true;
  final List<Path> tlsFiles = new ArrayList<>();
  final List<String> allowedHosts = new ArrayList<>();
  final List<CustomBuiltin> custom = new ArrayList<>();
  final Map<String, ProviderSettings> providers = new LinkedHashMap<>();
  final List<String> forbidden = new ArrayList<>();
  final List<String> environment = new ArrayList<>();
  @Nullable Consumer<String> printer;

  /** Adds a source, which is read again when any of the paths changes. */
  void add(Consumer<Sources> reader, List<Path> paths) {
    sources.add(reader);
    watched.addAll(paths);
  }

  /** Leaves nothing running if it fails. */
  Parts start() {
    List<Runnable> closers = new ArrayList<>();
    try {
      RegoObject config = mergedConfig();
      var runtime = new RuntimeDocument(environment, config);
      return start(LayeredConfig.read(config), runtime, closers);
    } catch (RuntimeException e) {
      closers.forEach(Runnable::run);
      throw e;
    }
  }

  /** Its built-ins start only daemon threads, so a tool need not close it. */
  Workspace workspace() {
    SourceCompiler compiler =
        compiler(new RuntimeDocument(environment, mergedConfig()), new ArrayList<>());
    var checks = new LoadChecks(compiler.settings(), mapping, strictInput);
    return new SourceWorkspace(
        compiler, List.copyOf(sources), Explanation::new, checks, null, false);
  }

  private SourceCompiler compiler(RuntimeDocument runtime, List<Runnable> closers) {
    YamlFiles yaml = new YamlFiles(yamlVersion);
    var network =
        new NetworkBuiltins(
            allowedHosts, new TlsSources(tlsFiles, environment), clock, yaml.version());
    closers.add(network::close);
    BuiltinSet builtins =
        new BuiltinSet(new StandardBuiltins(yaml.version(), network)).runtime(runtime);
    for (CustomBuiltin each : custom) {
      builtins.add(each);
    }
    for (String name : forbidden) {
      builtins.forbid(name);
    }
    for (ProviderSettings given : providers.values()) {
      builtins.add(new Provider(given, mapping, limits.maxDepth(), clock));
    }
    EvaluationSettings settings =
        new EvaluationSettings(
            builtins.build(), limits, clock, System::nanoTime, strictBuiltinErrors, printer);
    return new SourceCompiler(new PolicyCompiler(settings, version, optimize), yaml);
  }

  private RegoObject mergedConfig() {
    return opaConfig.with(opaOverrides).document();
  }

  private Parts start(Section config, RuntimeDocument runtime, List<Runnable> closers) {
    SourceCompiler compiler = compiler(runtime, closers);
    var plane = new ControlPlane(config, clock, scheduler);
    closers.add(0, plane::close);
    Set<String> names = new HashSet<>(ConfiguredBundles.sourceNames(config));
    names.add(LocalSource.NAME);
    for (String name : ownSources.keySet()) {
      if (config.section("bundles").keys().contains(name)) {
        throw new IllegalArgumentException("a source and a bundle are both named " + name);
      }
      names.add(PolledSource.statusName(name));
    }
    var checks = new LoadChecks(compiler.settings(), mapping, strictInput);
    if (!decisionShapes.isEmpty()) {
      checks.declare(decisionShapes);
    }
    var store = new PolicyStore(compiler, names, runtime, checks);
    for (Consumer<PolicyState> listener : activationListeners) {
      store.onActivation(listener);
    }
    var bundles = new ConfiguredBundles(config, plane, store);
    config.finish();
    var local = new LocalSource(store, sources, reload ? watched : List.of());
    List<PolledSource> polled = new ArrayList<>();
    Map<String, Runnable> loaders = new LinkedHashMap<>();
    loaders.put(LocalSource.NAME, local::load);
    for (Map.Entry<String, PolicySource> own : ownSources.entrySet()) {
      var source = new PolledSource(own.getKey(), own.getValue(), store);
      polled.add(source);
      loaders.put(PolledSource.statusName(own.getKey()), source::load);
    }
    for (Runnable loader : loaders.values()) {
      loader.run();
    }
    bundles.start();
    local.watch(plane.background(), reloadInterval);
    if (reload) {
      for (PolledSource source : polled) {
        source.watch(plane.background(), reloadInterval);
      }
    }
    return new Parts(
        new RunningEngine(plane, store, mapping, bundles::statusReport), loaders, closers);
  }
}
