package dev.regate.cli.serve;

import dev.regate.PolicyEngine;
import dev.regate.Value;
import dev.regate.cli.serve.authzen.AuthzenSettings;
import dev.regate.cli.serve.envoy.TlsFiles;
import dev.regate.cli.serve.rest.RestSettings;
import dev.regate.spi.OpaConfig;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** OPA's configuration, with Regate's settings under {@code regate}, sorted by who takes what. */
final class Configuration {
  private static final String OWN = "regate";
  private static final String ENVOY_CERTIFICATE = "envoy.tls-cert-file";
  private static final String ENVOY_KEY = "envoy.tls-private-key-file";
  private static final String ENVOY_AUTHORITIES = "envoy.tls-ca-cert-file";

  final Map<String, Value> ofEngine;
  final Map<String, String> engineSettings = new TreeMap<>();

  /** Those of the authorizer, and so of its decider. */
  final Map<String, String> decisionSettings = new TreeMap<>();

  final RestSettings rest;
  final AuthzenSettings authzen;
  final @Nullable TlsFiles envoyTls;

  Configuration(OpaConfig config) {
    this.ofEngine = new HashMap<>(config.document().asMap());
    Map<String, Value> ofRest = new HashMap<>(ofEngine);
    ofRest.keySet().retainAll(RestSettings.KEYS);
    ofEngine.keySet().removeAll(RestSettings.KEYS);
    this.rest = new RestSettings(OpaConfig.empty().with(Value.of(ofRest)).read());
    ofEngine.computeIfPresent("plugins", (key, plugins) -> withBareKeysOn(plugins));
    Value own = ofEngine.remove(OWN);
    if (own != null && own.kind() != Value.Kind.NULL) {
      if (own.kind() != Value.Kind.OBJECT) {
        throw new IllegalArgumentException(OWN + " must be an object");
      }
      own.asMap().forEach(this::addSetting);
    }
    this.authzen = new AuthzenSettings(decisionSettings);
    this.envoyTls = takeEnvoyTls();
  }

  /** In YAML, a plugin's name with nothing under it is null, which the engine reads as absent. */
  private static Value withBareKeysOn(Value plugins) {
    if (plugins.kind() != Value.Kind.OBJECT) {
      return plugins;
    }
    Map<String, Value> all = new HashMap<>(plugins.asMap());
    all.replaceAll((name, keys) -> keys.kind() == Value.Kind.NULL ? Value.of(Map.of()) : keys);
    return Value.of(all);
  }

  private void addSetting(String name, Value value) {
    if (value.kind() == Value.Kind.OBJECT && !value.asMap().isEmpty()) {
      value.asMap().forEach((key, inner) -> addSetting(name + "." + key, inner));
      return;
    } else if (name.equals("metrics") || name.equals("opa-config") || name.startsWith("opa.")) {
      throw new IllegalArgumentException(
          "the setting regate."
              + name
              + " does not apply to serve: metrics are always on, and OPA's"
              + " settings go at the top level of the configuration. Remove it");
    }
    String text =
        value.kind() == Value.Kind.ARRAY
            ? value.asList().stream().map(item -> text(name, item)).collect(Collectors.joining(","))
            : text(name, value);
    var settings = PolicyEngine.Builder.isSetting(name) ? engineSettings : decisionSettings;
    if (settings.put(name, text) != null) {
      throw new IllegalArgumentException(
          "the setting regate." + name + " is given twice, with dots and with nesting");
    }
  }

  private static String text(String name, Value value) {
    return switch (value.kind()) {
      case STRING -> value.asString();
      case NUMBER, BOOLEAN -> value.toJson();
      default ->
          throw new IllegalArgumentException("the setting regate." + name + " needs a value");
    };
  }

  private @Nullable TlsFiles takeEnvoyTls() {
    String certificate = decisionSettings.remove(ENVOY_CERTIFICATE);
    String key = decisionSettings.remove(ENVOY_KEY);
    String authorities = decisionSettings.remove(ENVOY_AUTHORITIES);
    if (certificate != null && key != null) {
      return new TlsFiles(
          Path.of(certificate), Path.of(key), authorities == null ? null : Path.of(authorities));
    } else if (certificate != null || key != null || authorities != null) {
      throw new IllegalArgumentException(
          "TLS for Envoy needs both regate.%s and regate.%s"
              .formatted(ENVOY_CERTIFICATE, ENVOY_KEY));
    }
    return null;
  }

  /** Returns the names of the plugins that OPA would run. */
  Set<String> plugins() {
    Set<String> names = new TreeSet<>(Set.of("discovery"));
    Map.of(
            "bundle",
            "bundle",
            "bundles",
            "bundle",
            "decision_logs",
            "decision_logs",
            "status",
            "status")
        .forEach(
            (key, plugin) -> {
              if (ofEngine.containsKey(key)) {
                names.add(plugin);
              }
            });
    Value others = ofEngine.get("plugins");
    if (others != null && others.kind() == Value.Kind.OBJECT) {
      names.addAll(others.asMap().keySet());
    }
    return names;
  }
}
