package dev.regate.cli.serve;

import dev.regate.PolicyEngine;
import dev.regate.cli.common.LoadOptions;
import dev.regate.spi.OpaConfig;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The flags that say what is served, and how the server starts and stops. */
final class ServeOptions {
  @Parameters(paramLabel = "PATH", description = "Policy and data files or folders.")
  List<String> paths = new ArrayList<>();

  @Option(
      names = {"-b", "--bundle"},
      description = "Read each path as a bundle.")
  boolean bundles;

  @Option(
      names = {"-w", "--watch"},
      description = "Reload the paths when they change.")
  boolean watch;

  @Mixin LoadOptions load = new LoadOptions();

  @Option(
      names = {"-c", "--config-file"},
      paramLabel = "FILE",
      description =
          "OPA's configuration file. Regate's own settings go in it under the key regate.")
  @Nullable Path configFile;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = {
        "Set or override a key of the configuration. To serve Envoy,"
            + " set a key under plugins.envoy_ext_authz_grpc."
      })
  List<String> overrides = new ArrayList<>();

  @Option(
      names = "--set-file",
      paramLabel = "KEY=FILE",
      description = "Set a key of the configuration to the text of a file.")
  List<String> fileOverrides = new ArrayList<>();

  @Mixin ListenOptions listen = new ListenOptions();

  @Option(
      names = "--ready-timeout",
      paramLabel = "SECONDS",
      description =
          "Wait up to this long for the bundles before listening, and exit with 1"
              + " if they have not loaded. Default: 0, which does not wait.")
  int readySeconds;

  @Option(
      names = "--shutdown-wait-period",
      paramLabel = "SECONDS",
      description =
          "After SIGTERM, fail health checks and go on serving for this long. Default: 0.")
  int waitSeconds;

  @Option(
      names = "--shutdown-grace-period",
      paramLabel = "SECONDS",
      description =
          "At shutdown, give running requests this long to finish, and then"
              + " the decision log as long again to deliver its events."
              + " Default: ${DEFAULT-VALUE}.")
  int graceSeconds = 10;

  @Mixin OtherOpaFlags others = new OtherOpaFlags();

  Configuration configuration(Map<String, String> environment) {
    Overrides values = new Overrides();
    overrides.forEach(values::set);
    Overrides files = new Overrides();
    fileOverrides.forEach(files::setFile);
    OpaConfig config =
        configFile == null ? OpaConfig.empty() : OpaConfig.empty().with(configFile, environment);
    return new Configuration(config.with(values.document(), environment).with(files.document()));
  }

  void addSources(PolicyEngine.Builder engine) {
    if (bundles) {
      load.addBundles(paths, engine);
    } else {
      load.addPaths(paths, engine);
    }
    engine.reload(watch);
  }

  static Duration seconds(int seconds) {
    return Duration.ofSeconds(Math.max(0, seconds));
  }
}
