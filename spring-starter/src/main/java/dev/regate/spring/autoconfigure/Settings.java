package dev.regate.spring.autoconfigure;

import dev.regate.PolicyEngine;
import dev.regate.authz.Decider;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The {@code regate.*} properties, sorted by who takes them. */
final class Settings {
  static final String WEB_ENABLED = "regate.web.enabled";
  static final String GRPC_ENABLED = "regate.grpc.enabled";
  static final String MCP_ENABLED = "regate.mcp.enabled";

  static final String DRY_RUN = "regate.dry-run";
  static final String STRICT_IDENTITY = "strict-identity";
  static final String DEFAULT_POLICIES = "classpath:policies";
  private static final int DEFAULT_MAX_BODY_BYTES = 1 << 20;

  private final Map<String, String> all;

  Settings(Map<String, String> all) {
    this.all = all;
    // Spring's conditions take any other word for true, which would hide a typing error.
    Stream.of(
            "web.enabled",
            "grpc.enabled",
            "mcp.enabled",
            "mcp.anonymous",
            "dry-run",
            STRICT_IDENTITY)
        .forEach(this::flag);
  }

  Map<String, String> ofEngine() {
    return select(PolicyEngine.Builder::isSetting);
  }

  Map<String, String> ofAuthorizer() {
    return select(name -> !PolicyEngine.Builder.isSetting(name) && !isOfStarter(name));
  }

  Map<String, String> ofDecider() {
    return select(Decider.Builder::isSetting);
  }

  boolean namesPolicies() {
    return all.keySet().stream().anyMatch(PolicyEngine.Builder::isSourceSetting);
  }

  /** Returns the cap, which the authorizer has checked by the time that a request arrives. */
  int maxBodyBytes() {
    return SetupException.explaining(
        () ->
            Optional.ofNullable(all.get("max-body-bytes"))
                .map(String::strip)
                .map(Integer::parseInt)
                .orElse(DEFAULT_MAX_BODY_BYTES));
  }

  Optional<String> text(String name) {
    return Optional.ofNullable(all.get(name)).map(String::strip);
  }

  /** Returns false if it is not set. */
  boolean flag(String name) {
    String value = text(name).orElse("false");
    if (!value.equals("true") && !value.equals("false")) {
      throw new SetupException("regate." + name + " is " + value + ".", "Set it to true or false.");
    }
    return value.equals("true");
  }

  private static boolean isOfStarter(String name) {
    return name.startsWith("web.")
        || name.startsWith("grpc.")
        || name.startsWith("mcp.")
        || name.equals("preset")
        || name.equals(STRICT_IDENTITY)
        || name.equals(ApplicationMapper.SETTING);
  }

  private Map<String, String> select(Predicate<String> wanted) {
    Map<String, String> some = new TreeMap<>(all);
    some.keySet().removeIf(wanted.negate());
    return some;
  }
}
